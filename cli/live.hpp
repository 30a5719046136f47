// What needs the network libraries is in a second program, netwatt-service. It has the same
// commands as netwatt, and the two differ only in how they define these functions. netwatt's
// replace the process by netwatt-service, with the same arguments, and so do not return.

#pragma once

#include <string>

#include "command.hpp"
#include "netwatt/model.hpp"

namespace netwatt::cli::live {

/// `argv` must outlive the calls below.
void note_command_line(char** argv);

void serve(const Arguments& arguments);
/// What the sources of the model's `service` section give at present.
Value check_service(const Model& model);
/// The model with its sources' tables, from a history file or else from the sources themselves.
Model with_recorded_tables(const Model& model, const std::string& history_path);

}  // namespace netwatt::cli::live
