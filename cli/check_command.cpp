#include <fmt/format.h>

#include <algorithm>

#include "commands.hpp"
#include "common.hpp"
#include "live.hpp"
#include "netwatt/files.hpp"
#include "netwatt/solve.hpp"
#include "source_report.hpp"
#include "terminal.hpp"

namespace netwatt::cli {
namespace {

constexpr std::size_t most_listed = 12;

// A value on one line: "a 1, b 2".
std::string in_words(const Value& value) {
  if (!value.is_list() && !value.is_map()) return value.text();
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < std::min(value.size(), most_listed); ++i) {
    parts.push_back(value.is_list()
                        ? in_words(value.item(i))
                        : value.entries()[i].key + ' ' + in_words(value.entries()[i].value));
  }
  if (value.size() > most_listed)
    parts.push_back(fmt::format("and {} more", value.size() - most_listed));
  return fmt::format("{}", fmt::join(parts, ", "));
}

void print_time(const Value& description) {
  const Value& time = description["time"];
  const auto hours = description["hours"].numbers();
  const auto [shortest, longest] = std::minmax_element(hours.begin(), hours.end());
  fmt::print("time      {} periods of {:.6g}{} h", time.size(), *shortest,
             *longest > *shortest ? fmt::format(" to {:.6g}", *longest) : "");
  if (time.item(0).is_text()) {
    fmt::print(", starting {} to {}", time.item(0).text(), time.item(time.size() - 1).text());
  }
  fmt::print("\n");
}

void print_data(const Value& description) {
  for (const Entry& table : description["tables"].entries()) {
    fmt::print("\ntable {}\n", table.key);
    for (const Entry& fact : table.value.entries()) {
      fmt::print("  {:<12} {}\n", fact.key, in_words(fact.value));
    }
  }
  const auto series = description["series"].entries();
  if (!series.empty())
    fmt::print("\n{:<28}{:>12}{:>12}{:>12}\n", "series", "first", "least", "most");
  for (const Entry& each : series.first(std::min(series.size(), most_listed))) {
    const auto values = each.value.numbers();
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    fmt::print("{:<28}{:>12.6g}{:>12.6g}{:>12.6g}\n", each.key, values.front(), *least, *most);
  }
  if (series.size() > most_listed) fmt::print("and {} more\n", series.size() - most_listed);
}

void print_description(const Value& description) {
  print_time(description);
  for (const char* key : {"devices", "nets", "program"}) {
    fmt::print("{:<10}{}\n", key, in_words(description[key]));
  }
  print_data(description);
}

// A live site's tables have no end and may have gaps, so a plan for the present checks those.
int run_check(const Arguments& arguments) {
  if (!arguments.has("--quiet")) begin_progress("reading the model");
  Model model = written_model(arguments);
  Value service;
  if (arguments.has("--history")) {
    model = live::with_recorded_tables(model, arguments.text("--history"));
  } else if (!model.document()["service"].is_null()) {
    service = live::check_service(model);
  }
  const bool is_only_live = !service.is_null() && lacks_tables(model);
  Value description = is_only_live ? Value{{"status", "valid"}} : check(model);
  end_progress();
  const Value faults = service["faults"];
  for (const Value& warnings : {description["warnings"], service["warnings"]}) {
    for (std::size_t i = 0; i < warnings.size(); ++i) print_warning(warnings.item(i).text());
  }
  if (faults.size() > 0) description.set("status", "invalid");
  if (!service.is_null()) description.set("service", service);
  if (arguments.has("--json")) {
    fmt::print("{}\n", to_json(description));
  } else if (!arguments.has("--quiet")) {
    fmt::print("{} {}\n", arguments.text("MODEL"),
               faults.size() > 0 ? "cannot be served" : "is valid");
    if (!is_only_live) print_description(description);
    print_source_report(service);
  }
  std::fflush(stdout);
  for (std::size_t i = 0; i < faults.size(); ++i)
    print_notice(Notice::error, "error", faults.item(i).text());
  return faults.size() > 0 ? bad_input : usable;
}

}  // namespace

Command check_command() {
  const std::vector<Option> own = {
      {"--json", nullptr, "Print the description as JSON, with the periods and every series"},
      {"--quiet", nullptr, "Print only warnings and errors"}};
  return {"check", "Validate a model and show how it was read, without solving it",
          "netwatt check home/model.yaml", joined({model_options(), own}), run_check};
}

}  // namespace netwatt::cli
