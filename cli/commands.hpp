#pragma once

#include "command.hpp"

namespace netwatt::cli {

Command solve_command();
Command simulate_command();
Command sweep_command();
Command step_command();
Command serve_command();
Command forecast_command();
Command policy_command();
Command check_command();
Command import_command();
Command export_command();
Command example_command();
Command schema_command();

inline std::vector<Command> all_commands() {
  return {
      solve_command(),  simulate_command(), sweep_command(),   step_command(),
      serve_command(),  forecast_command(), policy_command(),  check_command(),
      import_command(), export_command(),   example_command(), schema_command(),
  };
}

}  // namespace netwatt::cli
