#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "netwatt/export.hpp"
#include "netwatt/forecast.hpp"
#include "netwatt/model.hpp"
#include "netwatt/policy.hpp"
#include "netwatt/result.hpp"
#include "netwatt/run_options.hpp"

namespace netwatt {

struct SimulateOptions {
  std::string method = "central";
  /// How often to repeat a random simulation. The result holds the first run, and their spread.
  int runs = 1;
  /// Whether to work out the costs with hindsight and without control.
  bool yardsticks = true;
  Forecasting forecasting;
  RunOptions run;
};

/// Closed-loop control over the model's periods: forecast, plan, carry out, repeat. The result
/// holds what was carried out. Where no plan is feasible, the one that violates least is taken, and
/// `conflicts` says what it missed. A run that is stopped keeps the periods that are done.
NETWATT_API Result simulate(const Model& model, const SimulateOptions& options = {});

struct StepOptions {
  /// A date and time within the period to decide, or its index. Null reads the clock.
  Value at;
  /// States at the start of that period, such as {"battery.energy", 4.2}, which override the
  /// remembered ones.
  std::map<std::string, double> measured;
  /// Decides in place of a plan, on the `observed` values of the random inputs.
  std::optional<Policy> policy;
  Forecasting forecasting;
  RunOptions run;
  /// `measured` holds the states at the moment `at`, and the first period is what remains of it.
  bool from_now = false;
};

struct StepResult {
  /// The plan from the present period on; `details["set_points"]` holds the powers for now.
  Result plan;
  /// What to pass to the next call, as a document with a format version. Without a usable plan it
  /// is the state that was given.
  Value state;
};

/// One live step of the controller that `simulate` runs. `state` is null for the first. A second
/// call for the same period decides that period again, and does not move on.
NETWATT_API StepResult step(const Model& model, const Value& state,
                            const StepOptions& options = {});

/// What a `Controller` is told at each step. The members are those of `StepOptions`.
struct StepInput {
  Value at;
  std::map<std::string, double> measured;
  bool from_now = false;
};

/// What a `Controller` keeps for all its steps. The members are those of `StepOptions`.
struct ControllerOptions {
  std::optional<Policy> policy;
  Forecasting forecasting;
};

/// Model predictive control (MPC) that lives across steps. It decides as the function `step` does,
/// but holds the state itself, and keeps its tables, fitted forecasts and solver for as long as
/// they serve. It notices when a table's file changes. Use it from one thread at a time.
class NETWATT_API Controller {
 public:
  /// `state` is null, or what `state()` of an earlier controller gave.
  explicit Controller(Model model, Value state = {}, ControllerOptions options = {});
  Controller(Controller&&) noexcept;
  Controller& operator=(Controller&&) noexcept;
  ~Controller();

  /// The plan from the present on; `details["set_points"]` holds the powers for now. If it throws
  /// or finds no usable plan, the state stays as it was.
  Result step(const StepInput& input = {}, const RunOptions& run = {});
  /// Goes on with an edited model, or one with newer tables. If that cannot be read, it throws and
  /// the old one stays.
  void update(Model model);
  /// All that the controller must remember, as a document with a format version.
  const Value& state() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// A controller's state on disk. While the object lives, others on the same file wait.
class NETWATT_API StateFile {
 public:
  /// Waits for at most `patience` seconds, then throws `InputError`.
  explicit StateFile(std::string path, double patience = 10);
  StateFile(const StateFile&) = delete;
  StateFile& operator=(const StateFile&) = delete;
  ~StateFile();

  /// Null if there is no file yet.
  Value read() const;
  /// Reads without the lock, and so creates no file. It is for a step whose state is not kept.
  static Value peek(const std::string& path);
  /// A kill or a power cut leaves either the old state or the new.
  void write(const Value& state) const;

 private:
  std::string path_;
  int lock_ = -1;
};

}  // namespace netwatt
