#include "common.hpp"

#include <fmt/format.h>

#include <csignal>

#include "netwatt/files.hpp"
#include "summary.hpp"

namespace netwatt::cli {
namespace {

std::atomic<bool> stop_requested;

void request_stop(int signal) {
  stop_requested = true;
  std::signal(signal, SIG_DFL);
}

double share_from(const std::string& text) {
  const bool is_percent = text.ends_with('%');
  const Value share = Value::parse_scalar(text.substr(0, text.size() - (is_percent ? 1 : 0)));
  if (!share.is_number()) {
    throw InputError({}, "--gap is " + Value(text).describe(),
                     "Write a share, such as 0.01 or 1%.");
  }
  return is_percent ? share.number() / 100 : share.number();
}

int exit_status(Status status) {
  if (status == Status::infeasible || status == Status::unbounded) return no_solution;
  return status == Status::failed ? gave_up : usable;
}

}  // namespace

std::vector<Option> joined(std::initializer_list<std::vector<Option>> groups) {
  std::vector<Option> all;
  for (const auto& group : groups) all.insert(all.end(), group.begin(), group.end());
  return all;
}

std::vector<Option> model_options() {
  return {
      {"MODEL", "", "The model file, a MATPOWER .m case or a PyPSA folder", Option::Use::required},
      {"--set", "PATH=VALUE", "Replace a value of the model; the value is YAML (repeatable)",
       Option::Use::repeated},
      dc_model_option()};
}

Model model_from(const Arguments& arguments) {
  std::optional<Model> imported = imported_model(arguments.text("MODEL"), arguments);
  Model model = imported ? std::move(*imported) : load_model(arguments.text("MODEL"));
  for (const std::string& change : arguments.all("--set")) {
    const std::size_t equals = change.find('=');
    if (equals == std::string::npos || equals + 1 == change.size()) {
      throw InputError({}, "--set " + Value(change).describe() + " has no value",
                       "Write it as --set devices.battery.energy_max=20; null removes a key.");
    }
    const std::string path = change.substr(0, equals);
    model.set(path, parse_yaml(change.substr(equals + 1), "--set " + path));
  }
  return model;
}

std::vector<Option> run_options() {
  return {{"--threads", "N", "Threads to use; by default one for each core"},
          {"--time-limit", "DURATION", "Stop after this long, such as 30s or 5min"},
          {"--gap", "SHARE",
           "Accept on/off decisions within this share of the best cost, such as 0.01"}};
}

RunOptions run_from(const Arguments& arguments) {
  RunOptions run{.threads = arguments.integer("--threads", 1, 4096).value_or(0),
                 .stop = &stop_requested};
  if (arguments.has("--time-limit")) {
    const auto seconds = parse_time_limit(arguments.text("--time-limit"));
    if (!seconds) {
      throw InputError({}, "--time-limit is " + Value(arguments.text("--time-limit")).describe(),
                       "Write a duration, such as 30s or 5min.");
    }
    run.time_limit = *seconds;
  }
  if (arguments.has("--gap")) run.gap = share_from(arguments.text("--gap"));
  std::signal(SIGINT, request_stop);
  return run;
}

std::vector<Option> output_options() {
  return {{"--out", "DIR", "Write the summary and the tables into this folder"},
          {"--json", nullptr, "Print the whole result as JSON"},
          {"--quiet", nullptr, "Print no summary and no progress; warnings and errors remain"}};
}

void print_warning(const std::string& warning) { fmt::print(stderr, "warning: {}\n", warning); }

int present(const Result& result, const Arguments& arguments) {
  for (const std::string& warning : result.warnings) print_warning(warning);
  if (!result.usable()) fmt::print(stderr, "{}: {}\n", to_string(result.status), result.message);
  if (arguments.has("--out")) save_result(result, arguments.text("--out"));
  if (arguments.has("--json")) {
    fmt::print("{}\n", to_json(result));
  } else if (result.usable() && !arguments.has("--quiet")) {
    fmt::print("{}", summary_of(result));
  }
  return exit_status(result.status);
}

}  // namespace netwatt::cli
