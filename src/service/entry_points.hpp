// What the command line asks of the service.

#pragma once

#include <functional>
#include <string>

#include "netwatt/control.hpp"

namespace netwatt::service {

struct ServeOptions {
  std::string model_path;
  /// Reads the model, at the start and whenever its file changes.
  std::function<Model()> read_model;
  std::string state_path;
  std::string history_path;
  std::string listen;
  std::string token_file;  ///< If it is empty, the token is NETWATT_TOKEN.
  std::string proxy;
  std::string at;  ///< Where the clock starts; empty for the machine's time.
  /// The clock stands still, except that each line of standard input sets it.
  bool takes_clock_from_input = false;
  ControllerOptions controller;
  RunOptions run;  ///< For each plan.
};

/// Runs a site until SIGINT or SIGTERM. Throws `InputError` if it cannot start.
void serve(const ServeOptions& options);

/// Tries each source, the broker and each action's entity, and makes one plan. It writes and
/// publishes nothing. Gives {sources, actions, commands, power_unit, set_points, faults, warnings}.
Value check_service(const Model& model);

/// The model with the tables that its sources supply: from a history file, or if `history_path` is
/// empty, as far back as the sources themselves remember.
Model with_recorded_tables(const Model& model, const std::string& history_path);

}  // namespace netwatt::service
