#pragma once

#include <optional>
#include <string_view>

#include "model/system.hpp"

namespace netwatt {

/// A system that holds one device of another, with its nets, so that the device can be written
/// alone and with a parameter changed. It takes the `Inputs` of the whole system.
class Excerpt {
 public:
  Excerpt(const System& whole, int device);

  const System& system() const { return system_; }
  /// The magnitude of a parameter, such as "power_max" or "reserve.max", if the
  /// model gives it as a number; otherwise 0.
  double magnitude(std::string_view parameter) const;
  /// Reads the device with `step` added to a number or to every value of a series. What is never
  /// negative stays so. False if the device refuses that. It must succeed before the system is
  /// used.
  bool change(std::string_view parameter, double step);
  /// The parameter of the last change as the model gives it, if it is one number or series.
  const std::optional<Series>& unchanged() const { return unchanged_; }

 private:
  const System& whole_;
  const DeviceEntry& original_;
  System system_;
  std::optional<Series> unchanged_;
};

}  // namespace netwatt
