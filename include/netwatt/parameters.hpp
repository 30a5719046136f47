#pragma once

#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "netwatt/expression.hpp"
#include "netwatt/series.hpp"
#include "netwatt/value.hpp"

namespace netwatt {

/// The values that a number may take.
struct Rule {
  double low = -unlimited;
  double high = unlimited;
  bool exclusive_low = false;
  bool exclusive_high = false;
  bool may_be_infinite = false;
};

namespace rule {
inline constexpr Rule any{};
inline constexpr Rule not_negative{.low = 0};
inline constexpr Rule positive{.low = 0, .exclusive_low = true};
inline constexpr Rule share{.low = 0, .high = 1};
inline constexpr Rule efficiency{.low = 0, .high = 1, .exclusive_low = true};
inline constexpr Rule limit{.low = 0, .may_be_infinite = true};
inline constexpr Rule signed_limit{.may_be_infinite = true};
}  // namespace rule

/// A unit is free text, in which {power}, {energy} and {money} stand for the model's units.
namespace unit {
inline constexpr const char* none = "";
inline constexpr const char* power = "{power}";
inline constexpr const char* energy = "{energy}";
inline constexpr const char* money = "{money}";
inline constexpr const char* price = "{money}/{energy}";
inline constexpr const char* quadratic_price = "{money}/({power}² h)";
}  // namespace unit

enum class Need : bool { optional, required };

/// What a series bounds, which decides how a clock tariff becomes one value for each period.
enum class Bounding : char {
  nothing,        ///< The mean over the period.
  floor,          ///< The greatest value within the period, so that it holds throughout.
  ceiling,        ///< Likewise the least.
  state_floor,    ///< The greatest value that holds at the period's end, or only within the period.
  state_ceiling,  ///< Likewise the least.
};

/// All that is said about one parameter. The texts must outlive the device.
struct Parameter {
  const char* name;
  const char* unit;
  const char* meaning;
  Rule rule = rule::any;
  Need need = Need::optional;
  Bounding bounding = Bounding::nothing;
};

struct Point {
  double x;
  double y;
};

/// A handle to one of the series that a device reports under `state`.
struct Report {
  int index = -1;
};

/// Where a device, or a section of the model, states its parameters: once, in a function that
/// binds each to a member. Reading, validation, the reference and the schema all run that
/// function. A member's value before the call is the default; a call returns whether the user gave
/// the parameter. Only the library derives from this class.
class Parameters {
 public:
  using Fields = std::function<void(Parameters&)>;

  virtual ~Parameters() = default;

  virtual bool number(double& target, const Parameter& parameter) = 0;
  /// A number without a default.
  virtual bool number(std::optional<double>& target, const Parameter& parameter) = 0;
  /// A number that is used only as a limit, and so may also be a size.
  virtual bool capacity(Bound& target, const Parameter& parameter) {
    target.name = parameter.name;
    return number(target.value, parameter);
  }
  virtual bool integer(int& target, const Parameter& parameter) = 0;
  virtual bool flag(bool& target, const Parameter& parameter) = 0;
  virtual bool text(std::string& target, const Parameter& parameter) = 0;
  /// `target` becomes the position of the chosen word.
  virtual bool choice(int& target, const Parameter& parameter,
                      const std::vector<const char*>& words) = 0;
  /// Written with a unit, as in `90min`.
  virtual bool duration(double& hours, const Parameter& parameter) = 0;
  virtual bool series(Series& target, const Parameter& parameter) = 0;
  virtual bool numbers(std::vector<double>& target, const Parameter& parameter) = 0;
  /// At least two `[x, y]` with rising x.
  virtual bool curve(std::vector<Point>& target, const Parameter& parameter) = 0;
  /// A map with parameters of its own. `fields` runs only if it is given.
  virtual bool section(const Parameter& parameter, const Fields& fields) = 0;
  /// A list of such maps. `fields` runs once for each.
  virtual bool sections(const Parameter& parameter, const Fields& fields) = 0;
  /// Internal. A map from nets to series. The device gets a further terminal at each net, in order.
  virtual bool terminals(std::vector<Series>& target, const Parameter& parameter) = 0;
  /// Anything else, unchecked.
  virtual bool value(Value& target, const Parameter& parameter) = 0;
  /// Declares a series in the results, "DEVICE.name".
  virtual void report(Report& target, std::string name, const char* unit, const char* meaning) = 0;

  /// `choice` for an enumeration whose values are in the order of `words`.
  template <class Enum, class = std::enable_if_t<std::is_enum_v<Enum>>>
  bool choice(Enum& target, const Parameter& parameter, const std::vector<const char*>& words) {
    auto position = static_cast<int>(target);
    const bool given = choice(position, parameter, words);
    target = static_cast<Enum>(position);
    return given;
  }
};

}  // namespace netwatt
