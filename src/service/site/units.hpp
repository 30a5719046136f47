#pragma once

#include <string>
#include <string_view>

namespace netwatt::service {

/// A unit as a sensor or a model states it.
struct Unit {
  enum class Kind { none, power, energy, price, temperature, share, other };

  /// Any text is a unit. One that is not known is of the kind `other`, and converts only to itself.
  static Unit named(std::string_view text);
  /// The power that gives this energy in an hour.
  Unit per_hour() const;

  Kind kind = Kind::none;
  std::string name;
  double size = 1;       ///< In W, Wh, money per Wh, degrees Celsius or wholes.
  double zero = 0;       ///< Its zero in degrees Celsius.
  std::string currency;  ///< Of a price: a code such as EUR, or empty if that is not told.
};

/// `value` in the unit `to`. Throws `InputError` if the two measure different things.
double convert(double value, const Unit& from, const Unit& to);

}  // namespace netwatt::service
