#pragma once

#include "command.hpp"

namespace netwatt::cli {

Command solve_command();
Command check_command();
Command import_command();
Command export_command();
Command example_command();

inline std::vector<Command> all_commands() {
  return {
      solve_command(), check_command(), import_command(), export_command(), example_command(),
  };
}

}  // namespace netwatt::cli
