#pragma once

#include <memory>
#include <string>
#include <vector>

#include "control/control_settings.hpp"
#include "control/decider.hpp"
#include "control/device_traits.hpp"
#include "control/sites.hpp"
#include "forecast/forecast_set.hpp"

namespace netwatt {

/// A model made ready for closed-loop control. All runs share it, and none changes it.
class ControlProblem {
 public:
  /// Reads the model. One of the `load` functions completes it.
  ControlProblem(const Model& model, const Forecasting& forecasting,
                 const Communicator* ranks = nullptr);

  /// For all the model's periods, whose data must be there.
  void load_for_simulation(ControlMethod& method);
  /// For a plan from period `now`, with data that may end at the present. Unless `has_end`, the run
  /// lasts as long as the series do.
  void load_for_step(ControlMethod& method, int now, bool has_end);
  /// Whether that load is as good for a plan from `period` as a new one on the same data.
  bool serves_step(int period) const { return served_.first <= period && period <= served_.second; }
  /// For fitting and scoring the forecasts alone.
  void load_for_scoring();

  /// Where a plan from period `first` ends, and where its part ends that is carried out.
  int plan_end(int first) const;
  int execute_end(int first) const;
  /// The periods in a horizon.
  int horizon_periods() const;
  /// Whether every column that devices use is known in advance.
  bool is_certain() const;
  int futures() const { return is_certain() ? 1 : settings.scenarios; }
  /// The problem for which the plans are made.
  const ControlProblem& planned() const { return coarse ? *coarse : *this; }

  System system;
  ControlSettings settings;
  ForecastSet forecasts;
  std::vector<DeviceTraits> traits;
  std::vector<Site> sites;
  /// With `control.step`: the same model at that step. This one then only carries out its plans.
  std::unique_ptr<ControlProblem> coarse;

 private:
  struct Reach {
    int end;
    const Column* column = nullptr;  // The one that ends there.
  };

  bool is_known(int column) const;
  Reach known_reach(int first, int end) const;
  int periods_of_open_run(int now);
  void load(ControlMethod& method, int first);
  void settle_defaults(const ControlMethod& method);
  int automatic_scenarios() const;
  void check_settings();

  int reach_ = 0;  // No plan looks further.
  std::pair<int, int> served_;
};

/// Validates the sections `control` and `forecasts`, and adds to the system's warnings.
void check_control(System& system);

}  // namespace netwatt
