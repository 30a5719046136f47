#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "netwatt/export.hpp"
#include "netwatt/named.hpp"
#include "netwatt/time.hpp"
#include "netwatt/value.hpp"

namespace netwatt {

enum class Status {
  optimal,
  feasible,  ///< Usable, but not proven best.
  infeasible,
  unbounded,
  failed,
};

NETWATT_API std::string_view to_string(Status status);

struct NETWATT_API Units {
  std::string power = "kW";
  std::string currency;  ///< Empty if the model names none.

  /// Replaces {power}, {energy} and {money} in a unit.
  std::string spell(std::string_view unit) const;
};

/// Something that no plan can meet.
struct Conflict {
  std::string where;  ///< A device, a net or a limit.
  int period = 0;
  double shortfall = 0;
  std::string unit;
  std::string message;
};

/// A device's limit that holds the plan back.
struct BindingLimit {
  std::string device;
  std::string parameter;
  int periods = 0;   ///< In how many it binds.
  double worth = 0;  ///< The cost saved, at the margin, by relaxing it by one unit in all of them.
};

/// How a device is connected, and what it reports.
struct DeviceLayout {
  std::string name;
  std::string type;
  std::vector<std::string> terminals;  ///< Keys of `Result::power`.
  std::vector<std::string> nets;       ///< One for each terminal.
};

/// The limits of a series. Each holds one value if it is constant, else one a period.
struct Band {
  std::vector<double> low;
  std::vector<double> high;
};

/// One component of a device's cost, or one of its energies, or both: a meter's "energy bought".
/// Each list has a value for every month of the statement, or is empty.
struct StatementLine {
  std::string device;
  std::string component;
  std::vector<double> cost;  ///< Negative for a revenue.
  std::vector<double> energy;
};

/// The cost by local month, device and component. All the lines' costs add up to `Result::cost`.
struct Statement {
  std::vector<std::string> months;   ///< "2026-06"; without dates there is only "all".
  std::vector<StatementLine> lines;  ///< Those of one device stand together.
};

struct SolverReport {
  std::string method = "central";
  int iterations = 0;
  double seconds = 0;         ///< Set-up and solve of the optimisation programs.
  double tie_seconds = 0;     ///< Internal. Choosing among plans of equal cost, beyond `seconds`.
  int vector_blocks = 0;      ///< Internal. Homes or scenarios solved in vector lanes.
  std::optional<double> gap;  ///< Relative distance to the best possible cost, if not optimal.
};

struct Scenario;

/// A schedule with its prices and payments. Power is positive into a device; states are those at
/// the end of each period. Unless it is `usable`, only the status and its explanation are filled.
struct Result {
  bool usable() const { return status == Status::optimal || status == Status::feasible; }

  Status status = Status::failed;
  std::string message;  ///< Why there is no usable schedule.
  std::string name;
  Units units;
  Timeline time;

  double cost = 0;
  /// With scenarios or intervals, what was minimised.
  std::optional<double> objective;
  Named<std::vector<double>> power;  ///< By device, or "device.from" and "device.to".
  Named<std::vector<double>> price;  ///< By net.
  Named<std::vector<double>> state;  ///< By "device.state".
  Named<double> payment;             ///< What each device pays; negative if it is paid.
  Named<double> device_cost;
  Named<double> size;        ///< How much is built of each of the model's `sizes`.
  Named<Value> limit_price;  ///< A number, or a list for a limit per period.
  Named<double> metrics;
  /// If there are any, the fields above hold expectations.
  std::vector<Scenario> scenarios;

  std::vector<std::string> warnings;
  std::vector<Conflict> conflicts;
  std::vector<BindingLimit> binding_limits;  ///< The most valuable first.
  SolverReport solver;
  /// What only one method reports. Its keys join the top level of the JSON.
  Value details;

  std::vector<DeviceLayout> devices;
  Named<std::string> state_unit;
  Named<Band> band;  ///< By the keys of `state` and `power`, where there are limits to draw.
  Statement statement;
};

struct Scenario {
  std::string name;
  double probability = 0;
  Result result;
};

}  // namespace netwatt
