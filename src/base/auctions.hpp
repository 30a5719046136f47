#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/spans.hpp"

namespace netwatt {

/// When a market trades what: it delivers in blocks of time, and the amount for each block is fixed
/// at that block's gate. Both follow the local clock.
class Auctions {
 public:
  /// The keys `block` and `gate`.
  void declare(Parameters& parameters);
  /// Checks them, and cuts the time. Errors name `owner`, and the keys of `source`, its map.
  void prepare(std::string owner, const Value& source, const Timeline& time, RunExtent run);

  const std::string& owner() const { return owner_; }
  const Spans& blocks() const { return blocks_; }
  bool has_gate() const { return !written_gate_.is_null(); }
  /// When the block's amount is fixed; without a gate, as it begins. It never falls from one block
  /// to the next.
  Seconds gate(int block) const { return gates_[block]; }
  /// The first block whose gate is at `moment` or later; the number of blocks if there is none.
  int first_open_at(Seconds moment) const;
  /// How many blocks can be past their gate, but not yet delivered in full.
  int most_pending() const { return most_pending_; }

 private:
  double block_hours_ = 0;  // 0 is a period.
  Value written_gate_;
  std::string owner_;
  Spans blocks_;
  std::vector<Seconds> gates_;
  int most_pending_ = 0;
};

}  // namespace netwatt
