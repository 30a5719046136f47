// `control.step`: plans whose periods are longer than the model's. They are the plans of a second
// model, which differs only in its step.

#pragma once

#include "control/intents.hpp"
#include "netwatt/model.hpp"

namespace netwatt {

/// The model as its plans see it, which is `model` itself unless it has `control.step`.
Model model_of_plans(const Model& model);
/// The same, for a model that has `control.step` and has been read as `system`.
Model model_of_plans(Model model, const System& system);

/// Refuses plans whose periods are no whole numbers of the model's.
void check_plan_step(const ControlProblem& fine, const ControlProblem& coarse);

/// The period of `to` that holds the start of a period of `from`.
inline int period_in(const ControlProblem& to, const ControlProblem& from, int period) {
  return to.system.time.period_at(from.system.time.start(period));
}

/// States that count periods keep their length in time, rounded up.
States states_in(const ControlProblem& coarse, const ControlProblem& fine, const States& states);
/// Holds each set-point over the shorter periods within its own.
SetPoints set_points_in(const ControlProblem& fine, const ControlProblem& coarse,
                        const SetPoints& set_points);

}  // namespace netwatt
