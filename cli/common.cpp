#include "common.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <filesystem>

#include "browser.hpp"
#include "live.hpp"
#include "netwatt/files.hpp"
#include "netwatt/ranks.hpp"
#include "netwatt/report.hpp"
#include "terminal.hpp"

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

void print_findings(const Result& result) {
  constexpr std::size_t most_warnings = 10;
  const std::size_t shown = std::min(result.warnings.size(), most_warnings);
  for (std::size_t i = 0; i < shown; ++i) print_warning(result.warnings[i]);
  if (shown < result.warnings.size()) {
    print_warning(
        fmt::format("and {} more, which --json and --out list", result.warnings.size() - shown));
  }
  if (!result.usable()) print_notice(Notice::error, to_string(result.status), result.message);
}

// Where the report is, if one was asked for. Without --out, --open writes it to a temporary file.
std::string report_path(const Result& result, const Arguments& arguments) {
  if (arguments.has("--out")) {
    return (std::filesystem::path(arguments.text("--out")) / "report.html").string();
  }
  if (!arguments.has("--open") || !is_first_rank()) return {};
  std::string path = (temporary_folder() / "report.html").string();
  save_text(to_html(result), path);
  return path;
}

}  // namespace

std::vector<Option> joined(std::initializer_list<std::vector<Option>> groups) {
  std::vector<Option> all;
  for (const auto& group : groups) all.insert(all.end(), group.begin(), group.end());
  return all;
}

std::vector<Option> model_options() {
  return {{"MODEL", "", "The model file, a MATPOWER .m case, or a PyPSA folder or .nc file",
           Option::Use::required},
          {"--set", "PATH=VALUE", "Replace a value of the model; the value is YAML (repeatable)",
           Option::Use::repeated},
          {"--history", "FILE",
           "Take the tables of the model's sources from a history of netwatt serve"},
          {"--sizes", "DIR", "Fix the sizes at those of a result that solve --out wrote there"},
          dc_model_option()};
}

Model model_from(const Arguments& arguments) {
  if (!arguments.has("--quiet")) begin_progress("reading the model");
  Model model = written_model(arguments);
  if (!arguments.has("--history") && !lacks_tables(model)) return model;
  return live::with_recorded_tables(model, arguments.text("--history"));
}

// A source is named TABLE.COLUMN, or DEVICE.STATE. Only a column is named again under devices.
bool lacks_tables(const Model& model) {
  const Value& document = model.document();
  return std::ranges::any_of(document["service"]["sources"].entries(), [&](const Entry& source) {
    const std::string owner = source.key.substr(0, source.key.find('.'));
    const Value& table = document["data"][owner];
    if (table.is_text() || !table["file"].is_null()) return false;
    return document["devices"][owner].is_null() ||
           to_json(document["devices"]).find('"' + source.key + '"') != std::string::npos;
  });
}

Model written_model(const Arguments& arguments) {
  std::optional<Model> imported = imported_model(arguments.text("MODEL"), arguments);
  Model model = imported ? std::move(*imported) : load_model(arguments.text("MODEL"));
  if (arguments.has("--sizes")) model.set("fixed_sizes", load_sizes(arguments.text("--sizes")));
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

void warn_of_idle_changes(const Arguments& arguments, std::initializer_list<std::string> sections) {
  for (const std::string& change : arguments.all("--set")) {
    const std::string section = change.substr(0, change.find_first_of(".="));
    if (change.ends_with("=null") || std::ranges::count(sections, section) == 0) continue;
    print_warning(fmt::format("--set {} has no effect, as this command does not use {}",
                              change.substr(0, change.find('=')), section));
  }
}

std::vector<Option> effort_options() {
  return {{"--threads", "N", "Threads to use; by default one for each core"},
          {"--time-limit", "DURATION", "Stop after this long, such as 30s or 5min"}};
}

std::vector<Option> run_options() {
  const Option gap{"--gap", "SHARE",
                   "Accept on/off decisions within this share of the best cost, such as 0.01"};
  return joined({effort_options(), {gap}});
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
  run.progress = show_progress;
  show_progress({.stage = "working"});
  std::signal(SIGINT, request_stop);
  return run;
}

std::vector<Option> output_options() {
  return {{"--out", "DIR", "Write the summary, the tables and report.html into this folder"},
          {"--open", nullptr, "Show the report in the browser"},
          {"--json", nullptr, "Print the whole result as JSON"},
          {"--quiet", nullptr, "Print no summary and no progress; warnings and errors remain"}};
}

void print_warning(const std::string& warning) {
  print_notice(Notice::warning, "warning", warning);
}

int present(const Result& result, const Arguments& arguments) {
  print_findings(result);
  show_progress({.stage = "writing the results"});
  if (arguments.has("--out")) save_result(result, arguments.text("--out"));
  const std::string report = report_path(result, arguments);
  const std::string json = arguments.has("--json") ? to_json(result) : "";
  end_progress();
  if (arguments.has("--json")) {
    fmt::print("{}\n", json);
  } else if (result.usable() && !arguments.has("--quiet")) {
    fmt::print("{}", to_text(result, takes_colour(stdout) ? Colour::ansi : Colour::none));
    if (!report.empty()) fmt::print("\nReport: {}\n", report);
  }
  if (arguments.has("--open") && is_first_rank() && !open_in_browser(report)) {
    print_warning("no browser could be started. Set BROWSER to its command, or open " + report);
  }
  return exit_status(result.status);
}

}  // namespace netwatt::cli
