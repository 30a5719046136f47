#include "intervals/box.hpp"

#include <cmath>

#include "base/tidy.hpp"

namespace netwatt {

Box::Box(const System& system)
    : system_(system), values_(system.columns.size()), inputs_(system.columns.inputs()) {
  for (int index = 0; index < system.columns.size(); ++index) {
    const Column& column = system.columns[index];
    if (column.source != Column::Source::interval) continue;
    values_[index] = column.values;
    inputs_.columns[index] = values_[index].data();
    for (int t = 0; t < system.periods; ++t) {
      const double low = column.alternatives[1][t];
      const double high = column.alternatives[2][t];
      if (low == high) continue;
      if (std::isinf(high - low)) {
        throw InputError(column.written.place(), column.name + " has an interval without an end",
                         "Give finite values for low and high.");
      }
      coordinates_.push_back({index, t, low, high});
    }
  }
}

BoxPoint Box::nominal() const {
  BoxPoint point;
  for (const auto [column, period, low, high] : coordinates_) {
    point.push_back((system_.columns[column].values[period] - low) / (high - low));
  }
  return point;
}

const Inputs& Box::inputs_at(const BoxPoint& point) {
  for (int i = 0; i < size(); ++i) {
    const auto [column, period, low, high] = coordinates_[i];
    values_[column][period] = std::lerp(low, high, point[i]);
  }
  return inputs_;
}

void Box::write(const BoxPoint& point, Assembly& assembly) {
  assembly.write(
      {.end = system_.periods, .windows = {{.end = system_.periods, .inputs = &inputs_at(point)}}});
}

Value Box::describe(const BoxPoint& point) {
  inputs_at(point);
  std::vector<Value> inputs;
  for (int index = 0; index < system_.columns.size(); ++index) {
    std::vector<double> values = values_[index];
    if (values.empty()) continue;
    for (double& value : values) value = tidy(value);
    inputs.push_back({{"input", system_.columns[index].name}, {"values", std::move(values)}});
  }
  return Value::list(std::move(inputs));
}

}  // namespace netwatt
