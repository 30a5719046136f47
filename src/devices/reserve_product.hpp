#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/auctions.hpp"

namespace netwatt {

/// An entry of `reserves` that has a price: capacity that is sold.
struct ReserveProduct {
  enum class Direction { up, down, both };

  bool is_up() const { return direction != Direction::down; }
  bool is_down() const { return direction != Direction::up; }

  std::string name;
  Series price;
  Direction direction = Direction::up;
  double hours = 1;  ///< For which a store must be able to deliver it.
  Auctions auctions;
  std::string through;
  int carrier = -1;  ///< The series in which that meter reports what it carries.
};

/// What the model's `reserves` ask of one device.
struct ReserveDuties {
  /// A product that the device offers, or as a meter carries.
  struct Duty {
    std::shared_ptr<const ReserveProduct> product;
    Report report;
    bool is_whole = false;  ///< It holds all that is sold, and so the same throughout a block.
  };

  std::vector<Duty> products;
  bool spins = true;  ///< Whether it has its report "reserve", for requirements.
};

}  // namespace netwatt
