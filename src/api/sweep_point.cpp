#include "api/sweep_point.hpp"

#include <cstring>
#include <numeric>

#include "base/tidy.hpp"

namespace netwatt {
namespace {

void put_number(std::string& bytes, double number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

void put_text(std::string& bytes, std::string_view text) {
  put_number(bytes, static_cast<double>(text.size()));
  bytes += text;
}

double take_number(std::string_view& bytes) {
  double number = 0;
  std::memcpy(&number, bytes.data(), sizeof number);
  bytes.remove_prefix(sizeof number);
  return number;
}

std::string take_text(std::string_view& bytes) {
  const auto size = static_cast<std::size_t>(take_number(bytes));
  std::string text(bytes.substr(0, size));
  bytes.remove_prefix(size);
  return text;
}

}  // namespace

SweepPoint SweepPoint::of(const Result& result) {
  // A fleet's would make the table too wide to read.
  constexpr std::size_t most_of_a_kind = 100;
  SweepPoint point{.status = result.status,
                   .message = result.message,
                   .units = result.units,
                   .warnings = result.warnings};
  if (!result.usable()) return point;
  const Value& control = result.details["control"];
  if (control["periods_done"].number() < control["periods"].number()) {
    return {.message = "the run ended before its last period", .warnings = result.warnings};
  }

  Named<double>& figures = point.figures;
  figures.set("cost", result.cost);
  if (result.objective) figures.set("objective", *result.objective);
  if (result.solver.gap) figures.set("gap", *result.solver.gap);
  if (control.is_map()) figures.set("violations", control["violations"].number());
  const Value& hindsight = result.details["yardsticks"]["hindsight"];
  if (hindsight["cost"].is_number()) figures.set("hindsight", hindsight["cost"].number());
  if (const Value& share = hindsight["revenue_captured"]; share.is_number()) {
    figures.set("revenue_captured", share.number());
  }
  if (result.statement.lines.size() <= most_of_a_kind) {
    for (const auto& line : result.statement.lines) {
      const double sum = std::accumulate(line.cost.begin(), line.cost.end(), 0.0);
      if (!line.cost.empty()) figures.set("cost." + line.device + '.' + line.component, tidy(sum));
    }
  }
  if (result.metrics.size() <= most_of_a_kind) {
    for (const auto& [name, value] : result.metrics) figures.set(name, value);
  }
  return point;
}

void SweepPoint::write(std::string& bytes) const {
  put_number(bytes, static_cast<int>(status));
  put_number(bytes, has_bad_input ? 1 : 0);
  for (const std::string* text : {&message, &units.power, &units.currency}) put_text(bytes, *text);
  put_number(bytes, static_cast<double>(figures.size()));
  for (const auto& [name, value] : figures) {
    put_text(bytes, name);
    put_number(bytes, value);
  }
  put_number(bytes, static_cast<double>(warnings.size()));
  for (const std::string& warning : warnings) put_text(bytes, warning);
}

SweepPoint SweepPoint::read(std::string_view& bytes) {
  SweepPoint point;
  point.status = static_cast<Status>(static_cast<int>(take_number(bytes)));
  point.has_bad_input = take_number(bytes) != 0;
  for (std::string* text : {&point.message, &point.units.power, &point.units.currency}) {
    *text = take_text(bytes);
  }
  for (auto left = static_cast<int>(take_number(bytes)); left > 0; --left) {
    const std::string name = take_text(bytes);
    point.figures.set(name, take_number(bytes));
  }
  point.warnings.resize(static_cast<std::size_t>(take_number(bytes)));
  for (std::string& warning : point.warnings) warning = take_text(bytes);
  return point;
}

}  // namespace netwatt
