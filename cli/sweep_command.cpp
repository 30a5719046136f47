#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "commands.hpp"
#include "common.hpp"
#include "netwatt/files.hpp"
#include "netwatt/sweep.hpp"

namespace netwatt::cli {
namespace {

// "10..50:20" is 10, 30 and 50. Anything else stands for itself.
void add_swept_values(const Value& item, std::vector<Value>& values) {
  constexpr double most_steps = 1e6;
  const std::string text = item.text();
  const std::size_t dots = text.find("..");
  const Value from = Value::parse_scalar(text.substr(0, dots));
  if (!item.is_text() || dots == std::string::npos || !from.is_number()) {
    values.push_back(item);
    return;
  }
  const std::size_t colon = std::min(text.find(':', dots), text.size());
  const Value to = Value::parse_scalar(text.substr(dots + 2, colon - dots - 2));
  const Value step = colon < text.size() ? Value::parse_scalar(text.substr(colon + 1)) : Value(1);
  const double steps = (to.number() - from.number()) / step.number();
  if (!to.is_number() || !step.is_number() || !(steps >= 0 && steps <= most_steps)) {
    throw InputError(item.place(), item.describe() + " is no range of up to a million values",
                     "Write FROM..TO:STEP, as in 10..50:20.");
  }
  for (int k = 0; k <= steps + 1e-9; ++k) {
    const double value = from.number() + k * step.number();
    const bool is_zero = std::abs(value) < 1e-9 * std::abs(step.number());
    values.push_back(
        Value::parse_scalar(fmt::format("{:.12g}", is_zero ? 0 : value)).at(item.place()));
  }
}

SweepAxis axis_from(const std::string& change) {
  const std::size_t equals = change.find('=');
  if (equals == std::string::npos || equals + 1 == change.size()) {
    throw InputError({}, "--set " + Value(change).describe() + " has no values",
                     "Write it as --set devices.battery.energy_max=5,10,20.");
  }
  SweepAxis axis;
  for (std::size_t first = 0; first < equals;) {
    const std::size_t comma = std::min(change.find(',', first), equals);
    axis.paths.push_back(change.substr(first, comma - first));
    first = comma + 1;
  }
  const std::string source = "--set " + change.substr(0, equals);
  Value list = parse_yaml('[' + change.substr(equals + 1) + ']', source);
  // A list of maps is one value, such as a store's wear.
  const Value first = list.size() == 1 ? list.item(0) : Value();
  if (first.is_list() && first.size() > 0 && !first.item(0).is_map()) list = first;
  for (std::size_t k = 0; k < list.size(); ++k) {
    add_swept_values(list.item(k).at(list.place()), axis.values);
  }
  return axis;
}

int run_sweep(const Arguments& arguments) {
  std::vector<SweepAxis> axes;
  for (const std::string& change : arguments.all("--set")) axes.push_back(axis_from(change));
  Arguments unchanged = arguments;
  unchanged.values.erase("--set");
  Model model = model_from(unchanged);
  const auto is_fixed = [](const SweepAxis& axis) { return axis.values.size() == 1; };
  if (!std::ranges::all_of(axes, is_fixed)) {
    for (const SweepAxis& axis : axes) {
      if (!is_fixed(axis)) continue;
      for (const std::string& path : axis.paths) model.set(path, axis.values.front());
    }
    std::erase_if(axes, is_fixed);
  }

  SweepOptions options{.simulate = arguments.has("--simulate")};
  options.method = arguments.text("--method", options.method);
  if (!options.simulate) warn_of_idle_changes(arguments, {"forecasts", "control"});
  options.run = run_from(arguments);
  return present(sweep(model, axes, options), arguments);
}

}  // namespace

Command sweep_command() {
  std::vector<Option> own = model_options();
  *std::ranges::find(own, std::string_view("--set"), &Option::name) = {
      "--set", "PATH=VALUES",
      "The values of a path, as 5,10,20 or 5..20:5; paths joined by commas change together "
      "(repeatable)",
      Option::Use::repeated};
  own.push_back({"--simulate", nullptr, "Run closed-loop control at each point, not one plan"});
  own.push_back({"--method", "NAME", "As for solve and simulate"});
  return {"sweep", "Run a model for every combination of some values, and compare the results",
          "netwatt sweep home/model.yaml --set devices.battery.energy_max=5,10,20 --out results",
          joined({own, output_options(), run_options()}), run_sweep};
}

}  // namespace netwatt::cli
