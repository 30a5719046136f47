// The amounts that are traded in one market, as one window sees them.
//
// A block's amount is a variable of the window in which its gate falls, wherever it is delivered.
// From there it travels as a state, whose index counts the blocks from the one under way. So all
// scenarios that part after a gate share the amount, and later plans find it fixed. A gate that
// came before the run is made up for by the first plan.

#pragma once

#include <vector>

#include "base/auctions.hpp"
#include "netwatt/window.hpp"

namespace netwatt {

class Positions {
 public:
  /// Takes the window's incoming amounts, and writes its new and its outgoing ones. `name` is that
  /// of the states, and every amount lies within `range`.
  Positions(Window& window, const Auctions& auctions, const char* name, StateRange range);

  /// For a period of the window.
  const Expression& at(int period) const { return amounts_[block_of(period) - first_block_]; }
  /// Whether it is this plan that decides the amount.
  bool is_open(int period) const { return block_of(period) >= first_open_; }
  bool ends_block(int period) const {
    return period + 1 == auctions_.blocks().end(block_of(period));
  }

 private:
  int block_of(int period) const { return auctions_.blocks().holding(period); }

  const Auctions& auctions_;
  int first_block_;
  int first_open_ = 0;
  std::vector<Expression> amounts_;
};

}  // namespace netwatt
