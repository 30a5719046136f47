#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "netwatt/parameters.hpp"
#include "netwatt/window.hpp"

namespace netwatt {

/// From `start` up to `end`.
struct TimeSpan {
  Seconds start;
  Seconds end;
};

/// What a device may ask and declare once the model's periods and data are known.
class Setup {
 public:
  virtual ~Setup() = default;

  virtual const Timeline& time() const = 0;
  /// The size of the model's unit of power.
  virtual double watts_per_unit() const = 0;
  virtual bool given(std::string_view parameter) const = 0;
  /// The least and greatest value of a series in any period, scenario or interval, and at any size.
  virtual StateRange range(const Series& series) const = 0;
  /// The spans that two instants of the device describe, in order; clock times repeat daily.
  /// A null instant stands for the model's start or end.
  virtual std::vector<TimeSpan> spans(const Value& start, const Value& end) const = 0;

  /// Throws an `InputError` at the parameter's line. `problem` follows the parameter's name.
  [[noreturn]] virtual void refuse(std::string_view parameter, std::string_view problem,
                                   std::string_view remedy) const = 0;
  /// Refuses the device if `low` is ever above `high`.
  virtual void require_order(const Series& low, const Series& high) const = 0;
  virtual void warn(std::string_view message) = 0;

  /// The device will call `Window::angle_difference`.
  virtual void use_angles() = 0;
  /// The device reads `series` in periods outside the window that it writes.
  virtual void read_across_periods(const Series& series) = 0;
  /// `parameter` makes sense only if all periods are planned at once.
  virtual void need_single_plan(std::string_view parameter, std::string_view remedy) = 0;

 private:
  friend class BuiltInSetup;
  Setup() = default;
};

/// What a device did over a run, from which it draws its metrics. Periods count from 0.
class Record {
 public:
  virtual ~Record() = default;

  virtual const Timeline& time() const = 0;
  virtual const Inputs& inputs() const = 0;
  virtual std::span<const double> power(int terminal) const = 0;
  virtual std::span<const double> reported(Report series) const = 0;

  /// Adds "DEVICE.name" to the states.
  virtual void series(std::string_view name, const char* unit, std::vector<double> values) = 0;
  /// Adds "DEVICE.name" to the metrics.
  virtual void metric(std::string_view name, double value) = 0;
  /// The limits to draw beside a reported series, or beside the first terminal's power.
  virtual void limits(Report series, const Series& low, const Series& high) = 0;
  virtual void power_limits(const Series& low, const Series& high) = 0;

 private:
  friend class BuiltInRecord;
  Record() = default;
};

/// One piece of equipment. Every method runs on these functions and knows no device by name.
class Device {
 public:
  virtual ~Device() = default;

  /// States each parameter and each reported series.
  virtual void declare(Parameters& parameters) = 0;
  /// Checks the parameters against each other, and works out what depends on the periods.
  virtual void prepare(Setup& /*setup*/) {}
  /// Writes variables, constraints, costs and terminal powers. May run on several threads at once.
  virtual void write(Window& window) const = 0;

  /// Fixed demand less fixed or available generation: what the device draws if nothing is planned.
  virtual double passive_power(const Inputs& /*inputs*/, int /*period*/) const { return 0; }
  /// Energy that served nobody: losses and curtailment.
  virtual double energy_lost(const Record& /*record*/) const { return 0; }
  virtual void summarise(Record& /*record*/) const {}
};

/// What a device is for. A controller gives set-points to stores, flexible loads and deferrable
/// loads, and lets the others keep the balance. The role also settles ties between equal plans.
enum class DeviceRole {
  unstated,         ///< A controller infers the role from what the device writes.
  load,             ///< Takes power, and has no memory that would let it do so at another time.
  flexible_load,    ///< Takes power at a time of the plan's choosing, as a heat pump does.
  deferrable_load,  ///< Likewise, but is owed a given amount, so nothing is gained by waiting.
  store,            ///< Takes power, and gives it back later.
  generator,        ///< Gives power.
  meter,            ///< Exchanges power with a grid outside the model.
  link,             ///< Passes power between nets.
};

/// What a model's `type:` names.
struct DeviceType {
  std::string name;
  std::string summary;
  /// The parameters that name its nets: {"net"}, or {"from", "to"}.
  std::vector<std::string> terminals;
  std::function<std::unique_ptr<Device>()> create;
  DeviceRole role = DeviceRole::unstated;

  template <class Kind>
  static DeviceType of(std::string name, std::string summary,
                       std::vector<std::string> terminals = {"net"}) {
    return {std::move(name), std::move(summary), std::move(terminals),
            [] { return std::make_unique<Kind>(); }};
  }
  template <class Kind>
  static DeviceType of(std::string name, DeviceRole its_role, std::string summary,
                       std::vector<std::string> terminals = {"net"}) {
    DeviceType type = of<Kind>(std::move(name), std::move(summary), std::move(terminals));
    type.role = its_role;
    return type;
  }
};

}  // namespace netwatt
