#pragma once

#include <map>
#include <vector>

#include "policy/stage/slots.hpp"
#include "policy/stage/stage_writer.hpp"

namespace netwatt {

/// Writes one period with its autoregressive inputs as variables, so that cuts can have slopes in
/// them. How they enter is found by writing the period with several values; a device that uses
/// one other than linearly in its limits is an `InputError`.
class LaggedInputs {
 public:
  LaggedInputs(const Horizon& horizon, int period, const std::vector<StateSlot>* before);

  StageProgram write(Draw draw);

 private:
  StageProgram write_with(Draw draw, const std::vector<double>& history);
  void measure(const LaggedColumn& lagged, const StageProgram& base);
  void check_prediction(Draw draw, const std::vector<double>& history);
  [[noreturn]] void refuse(const LaggedColumn& lagged) const;
  void insert_variables(Program& program) const;

  const RandomProcess& process_;
  int period_;
  const std::vector<StateSlot>* before_;
  StageWriter writer_;
  std::vector<double> reference_;  // The history with which programs are written.
  int first_variable_ = 0;         // That of the history's first entry.
  /// What each number gains, in terms of the history's variables. It is zero at the reference.
  std::map<Slot, Expression> shifts_;
};

}  // namespace netwatt
