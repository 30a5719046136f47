#pragma once

#include "control/problem.hpp"
#include "netwatt/control.hpp"

namespace netwatt {

/// Whether the model says where its time ends.
bool states_its_end(const Model& model);
/// The model as a live step reads it: data that end at the present do not end its time.
Model model_for_step(Model model);

/// Loads `problem` for the period that the options name, and decides that period.
StepResult run_step(ControlProblem& problem, ControlMethod& method, bool has_end,
                    const Value& state, const StepOptions& options,
                    const OptimiserSettings& settings);

}  // namespace netwatt
