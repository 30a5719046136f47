#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "control/closed_loop.hpp"
#include "control/present.hpp"
#include "control/stored_state.hpp"
#include "netwatt/control.hpp"

namespace netwatt {

/// The closed loop on one reading of a model's data, which decides one period at a time.
///
/// It keeps what is costly to make: the tables, the fitted forecasts and the solver's analysis.
/// What a site must not forget is not here but in the state, which each step takes and returns, so
/// that a new `LiveControl` can take over at any step and make the same decisions.
class LiveControl {
 public:
  using MethodFactory = std::function<std::unique_ptr<ControlMethod>(const ControlProblem&)>;

  /// Reads the model and its tables.
  LiveControl(const Model& model, const Forecasting& forecasting, const MethodFactory& make_method);

  Present find(const Value& at) const { return find_present(problem_.system, at); }
  /// Whether a table's file was written since it was read.
  bool files_changed() const;
  /// Whether `step` may be called for `period`. The first step loads the periods around its own.
  bool serves(int period) const { return !was_used_ || (loop_ && problem_.serves_step(period)); }
  StepResult step(const Value& state, Present present, const StepInput& input,
                  const OptimiserSettings& settings);

 private:
  using FileTime = std::filesystem::file_time_type;

  void note_files();
  void load(int now, const OptimiserSettings& settings);
  int catch_up(int now);
  void pass_elapsed_part(const Value& state, Present present, const StepInput& input,
                         std::vector<std::string>& warnings);
  void describe(int now, Result& result);
  void compare_with_rule(const Value& state, const LoopState& before,
                         const OptimiserSettings& settings, StepResult& step);

  FileTime read_at_ = FileTime::clock::now();
  bool has_end_;
  ControlProblem problem_;
  std::unique_ptr<ControlMethod> method_;
  std::map<std::string, FileTime> files_;  // When each of the tables' files was last written.
  bool was_used_ = false;
  std::optional<StoredState> stored_;
  std::optional<ClosedLoop> loop_;
};

}  // namespace netwatt
