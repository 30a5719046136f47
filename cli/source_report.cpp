#include "source_report.hpp"

#include <fmt/format.h>

namespace netwatt::cli {
namespace {

void print_source(const Value& source) {
  const auto line = [](const char* label, const std::string& text) {
    fmt::print("  {:<12} {}\n", label, text);
  };
  fmt::print("\nsource {}\n", source["name"].text());
  line("from", source["origin"].text());
  if (!source["fault"].text().empty()) {
    line("fault", source["fault"].text());
  } else {
    line("read", source["read"].text().empty() ? "nothing yet" : source["read"].text());
  }
  if (source["value"].is_number()) {
    const std::string unit = source["unit"].text();
    line("now", fmt::format("{:.6g}{}{}", source["value"].number(), unit.empty() ? "" : " ", unit));
  }
  const Value& span = source["span"];
  if (span.is_null()) return;
  const double gaps = span["gaps"].number();
  line("known", fmt::format("{} to {}{}", span["from"].text(), span["until"].text(),
                            gaps > 0 ? fmt::format(", but for {} of its periods", gaps) : ""));
}

}  // namespace

void print_source_report(const Value& found) {
  for (std::size_t i = 0; i < found["sources"].size(); ++i) print_source(found["sources"].item(i));
  if (found["actions"].size() > 0) {
    fmt::print("\nactions, with commands {}\n", found["commands"].number() != 0 ? "on" : "off");
  }
  for (const auto& [entity, state] : found["actions"].entries())
    fmt::print("  {} is {}\n", entity, state.text());
  if (found["set_points"].size() > 0) fmt::print("\nset-points for now\n");
  for (const auto& [device, point] : found["set_points"].entries()) {
    fmt::print("  {:<12} {}, {:.6g} {}\n", device, point["intent"].text(), point["power"].number(),
               found["power_unit"].text());
  }
}

}  // namespace netwatt::cli
