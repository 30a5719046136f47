// Bounds that are sizes. Each becomes a row that holds the size's variable.

#include <cmath>

#include "formulation/window_writer.hpp"

namespace netwatt {

Expression WindowWriter::amount(Bound bound) {
  if (!bound.is_size()) return bound.value;
  std::vector<bool>& is_written = assembly_->size_use_is_written;
  if (bound.size->index < std::ssize(is_written)) is_written[bound.size->index] = true;
  return bound.per_unit * Variable{assembly_->sizes[bound.size->size->index].variable};
}

// A size is never negative, so the sign of `per_unit` bounds the variable too. Where that says all,
// as for panels at night, the row stays but is free, so that all periods share one pattern.
Variable WindowWriter::sized_variable(const char* name, int period, Bound low, Bound high) {
  const Variable value =
      variable(name, period, low.is_size() ? Bound(low.per_unit >= 0 ? 0 : -unlimited) : low,
               high.is_size() ? Bound(high.per_unit <= 0 ? 0 : unlimited) : high);
  const bool is_held = low.is_size() && high.is_size() && low.size->size == high.size->size &&
                       low.per_unit == high.per_unit;
  if (low.is_size()) {
    const bool binds = low.per_unit != 0;
    constrain(name, period, {binds ? 0 : -unlimited, low.name}, value - amount(low),
              {binds && is_held ? 0 : unlimited, high.name});
  }
  if (high.is_size()) {
    const bool binds = high.per_unit != 0 && !is_held;
    constrain(name, period, -unlimited, value - amount(high), {binds ? 0 : unlimited, high.name});
  }
  return value;
}

void WindowWriter::constrain_sized(const char* name, int period, Bound low,
                                   const Expression& expression, Bound high) {
  if (low.is_size() || low.value > -unlimited) {
    constrain(name, period, {0, low.name}, expression - amount(low), unlimited);
  }
  if (high.is_size() || high.value < unlimited) {
    constrain(name, period, -unlimited, expression - amount(high), {0, high.name});
  }
}

void WindowWriter::require_sized(const Requirement& requirement, int period, Bound low,
                                 const Expression& expression, Bound high) {
  if (!low.is_size() && low.value > -unlimited) {
    require(requirement, period, low, expression, unlimited);
  }
  if (!high.is_size() && high.value < unlimited) {
    require(requirement, period, -unlimited, expression, high);
  }
  // A conflict tells the bound at the size that makes it widest.
  const auto widest = [](double end) { return std::isfinite(end) ? end : 0; };
  if (low.is_size()) {
    const double least = plan_->elastic ? widest(low.least()) : 0;
    require(requirement, period, {least, low.name}, expression - amount(low) + least, unlimited);
  }
  if (high.is_size()) {
    const double most = plan_->elastic ? widest(high.most()) : 0;
    require(requirement, period, -unlimited, expression - amount(high) + most, {most, high.name});
  }
}

// A device's costs must lie on its own variables, to count for it and for its scenario.
int WindowWriter::copy_of_size(int variable) {
  for (const auto& [size, copy] : size_copies_) {
    if (size == variable) return copy;
  }
  return size_copies_.emplace_back(variable, as_variable("size", first_, Variable{variable}).index)
      .second;
}

// A fixed size costs the same in every method, so it is a cost like the device's own.
void WindowWriter::pay_for_fixed_sizes() {
  double yearly = 0;
  for (const SizeUse* use : device_->size_uses) {
    const Size& size = *use->size;
    if (use->bears_cost && size.is_fixed()) yearly += size.yearly_cost(size.min) / size.devices;
  }
  for (int t = first_; yearly != 0 && t < end_; ++t) {
    cost(t, yearly * hours(t) / hours_of_sizing_year / system_->discount[t], "sizes");
  }
}

}  // namespace netwatt
