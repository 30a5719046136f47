#pragma once

#include <initializer_list>

#include "command.hpp"
#include "netwatt/model.hpp"
#include "netwatt/result.hpp"
#include "netwatt/run_options.hpp"

namespace netwatt::cli {

std::vector<Option> joined(std::initializer_list<std::vector<Option>> groups);

/// MODEL and --set, and the model that they describe. The progress display starts here, and
/// lasts until `present` or `end_progress`.
std::vector<Option> model_options();
Model model_from(const Arguments& arguments);
/// The same without the tables that only a service's sources can supply, and whether it lacks any.
Model written_model(const Arguments& arguments);
bool lacks_tables(const Model& model);
/// Warns of a --set in one of the `sections` that only other commands use.
void warn_of_idle_changes(const Arguments& arguments, std::initializer_list<std::string> sections);
/// --dc-model, and the model in a MATPOWER case or a PyPSA folder; empty if `path` is neither.
Option dc_model_option();
std::optional<Model> imported_model(const std::string& path, const Arguments& arguments);

/// --threads and --time-limit.
std::vector<Option> effort_options();
/// Those and --gap. From the call of `run_from` on, Ctrl-C asks the run to stop; a second one kills
/// it.
std::vector<Option> run_options();
RunOptions run_from(const Arguments& arguments);

/// --out, --open, --json and --quiet, and what they ask for. Returns the exit status.
std::vector<Option> output_options();
int present(const Result& result, const Arguments& arguments);

void print_warning(const std::string& warning);

}  // namespace netwatt::cli
