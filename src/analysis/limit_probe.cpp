#include "analysis/limit_probe.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {
namespace {

// It leaves rounding errors of 1e-8 in a slope, and as much from the curvature of 1 / limit.
constexpr double relative_step = 0x1p-25;

// Pairs the entries of the device alone with its entries in the whole, window by window.
std::vector<int> match(const std::vector<Label>& alone, const std::vector<Label>& whole,
                       std::vector<int> in_whole) {
  std::vector<int> in_alone;
  for (int i = 0; i < std::ssize(alone); ++i) {
    if (alone[i].kind == Label::Kind::device) in_alone.push_back(i);
  }
  if (in_alone.size() != in_whole.size()) return {};
  const auto sort_by_window = [](std::vector<int>& entries, const std::vector<Label>& labels) {
    const auto window = [&](int i) { return labels[i].window; };
    if (!std::ranges::is_sorted(entries, {}, window)) std::ranges::stable_sort(entries, {}, window);
  };
  sort_by_window(in_alone, alone);
  sort_by_window(in_whole, whole);
  std::vector<int> matches(alone.size(), -1);
  for (std::size_t i = 0; i < in_alone.size(); ++i) matches[in_alone[i]] = in_whole[i];
  return matches;
}

double difference(double after, double before) { return after == before ? 0 : after - before; }

}  // namespace

std::vector<OwnedParts> parts_of_devices(const Assembly& assembly) {
  std::vector<OwnedParts> parts(assembly.system().devices.size());
  const auto collect = [&](const std::vector<Label>& labels, std::vector<int> OwnedParts::*list) {
    for (int i = 0; i < std::ssize(labels); ++i) {
      if (labels[i].kind == Label::Kind::device) (parts[labels[i].index].*list).push_back(i);
    }
  };
  collect(assembly.variable_labels, &OwnedParts::variables);
  collect(assembly.row_labels, &OwnedParts::rows);
  return parts;
}

LimitProbe::LimitProbe(const Assembly& assembly, int device, OwnedParts parts)
    : whole_(assembly),
      device_(device),
      parts_(std::move(parts)),
      excerpt_(assembly.system(), device),
      sample_(excerpt_.system()),
      all_(excerpt_.system()) {
  const WindowSpec& front = assembly.windows.front().spec;
  const WindowSpec& back = assembly.windows.back().spec;
  all_.plan = sample_.plan = {.first = front.first, .end = back.end};
  for (const WrittenWindow& window : assembly.windows) all_.plan.windows.push_back(window.spec);
  sample_.plan.windows = {
      {.first = front.first, .end = std::min(front.end, front.first + 2), .inputs = front.inputs},
      {.first = std::max(back.first, back.end - 2), .end = back.end, .inputs = back.inputs}};
}

// False if the change reaches beyond the numbers of the device's own variables and rows.
bool LimitProbe::compare(Comparison& comparison, std::string_view parameter, double step) {
  if (comparison.base.windows.empty()) {
    if (!excerpt_.change({}, 0)) return false;
    comparison.base.write(comparison.plan);
  }
  // The tangents of a nonlinear device would be those at its first guess.
  if (!comparison.base.curves.empty() || !excerpt_.change(parameter, step)) return false;
  comparison.changed.write(comparison.plan);
  const Program& before = comparison.base.program;
  const Program& after = comparison.changed.program;
  if (before.extent() != after.extent() || before.row_start != after.row_start ||
      before.column != after.column || before.quadratic != after.quadratic) {
    return false;
  }
  // A measure of risk repeats the costs in rows of its own.
  const bool has_risk = whole_.windows.front().cost_variable >= 0;
  if (has_risk && (before.cost != after.cost || before.constant != after.constant)) return false;
  const auto passive_power = [&](const DeviceEntry& entry) {
    return entry.device->passive_power(*all_.plan.windows.front().inputs, all_.plan.first);
  };
  return !whole_.system().uses_passive_mean || passive_power(whole_.system().devices[device_]) ==
                                                   passive_power(excerpt_.system().devices.front());
}

double LimitProbe::plain_rate(const Label& label, const Inputs& inputs, std::string_view parameter,
                              bool is_lower, double bound) const {
  const char* name = is_lower ? label.low_name : label.high_name;
  if (name == nullptr || name != parameter || std::isinf(bound)) return 0;
  const double value = inputs(excerpt_.unchanged().value())[label.period];
  if (value == 0 && bound == 0) return is_lower && parameter.ends_with("max") ? -1 : 1;
  if (is_lower && bound == 0) return 0;  // A duty that is not due yet.
  return std::abs(bound) == std::abs(value) ? bound / value : std::nan("");
}

bool LimitProbe::is_plain_in_sample(std::string_view parameter, double step) {
  if (!compare(sample_, parameter, step) || !excerpt_.unchanged()) return false;
  const Program& before = sample_.base.program;
  const Program& after = sample_.changed.program;
  const auto follows = [&](const std::vector<Label>& labels, std::vector<double> Program::*bounds,
                           bool is_lower) {
    for (std::size_t i = 0; i < labels.size(); ++i) {
      const double rate = plain_rate(labels[i], *sample_.plan.windows[labels[i].window].inputs,
                                     parameter, is_lower, (before.*bounds)[i]);
      const double found = difference((after.*bounds)[i], (before.*bounds)[i]) / step;
      if (!(std::abs(found - rate) < 1e-4)) return false;
    }
    return true;
  };
  return before.coefficient == after.coefficient && before.cost == after.cost &&
         before.constant == after.constant &&
         follows(sample_.base.variable_labels, &Program::lower, true) &&
         follows(sample_.base.variable_labels, &Program::upper, false) &&
         follows(sample_.base.row_labels, &Program::row_lower, true) &&
         follows(sample_.base.row_labels, &Program::row_upper, false);
}

std::optional<Perturbation> LimitProbe::by_labels(std::string_view parameter, int direction,
                                                  const DualFace& face) const {
  const bool zeros_stay =
      direction < 0 && whole_.system().columns.range(excerpt_.unchanged().value()).first >= 0;
  Perturbation perturbation;
  const auto move = [&](Multiplier multiplier, const Label& label, double low, double high) {
    if (!face.is_active(multiplier)) return true;
    const Inputs& inputs = *whole_.windows[label.window].spec.inputs;
    const auto rate = [&](bool is_lower, double bound) {
      return zeros_stay && bound == 0
                 ? 0
                 : direction * plain_rate(label, inputs, parameter, is_lower, bound);
    };
    return perturbation.add(face.term_for_move(multiplier, rate(true, low), rate(false, high)));
  };
  const Program& program = whole_.program;
  for (const int j : parts_.variables) {
    if (!move({false, j}, whole_.variable_labels[j], program.lower[j], program.upper[j])) return {};
  }
  for (const int i : parts_.rows) {
    if (!move({true, i}, whole_.row_labels[i], program.row_lower[i], program.row_upper[i]))
      return {};
  }
  return perturbation;
}

std::optional<Perturbation> LimitProbe::perturb(std::string_view parameter, int direction,
                                                double size, const DualFace& face,
                                                std::span<const double> x) {
  size = std::max(size, excerpt_.magnitude(parameter));
  const double step = std::ldexp(relative_step, size > 0 ? std::ilogb(size) : 0);
  if (is_plain_in_sample(parameter, step)) {
    if (auto plain = by_labels(parameter, direction, face)) return plain;
  }
  if (!compare(all_, parameter, direction * step)) return std::nullopt;
  return by_comparison(step, face, x);
}

std::optional<Perturbation> LimitProbe::by_comparison(double step, const DualFace& face,
                                                      std::span<const double> x) const {
  const Program& before = all_.base.program;
  const Program& after = all_.changed.program;
  const auto whole_variable =
      match(all_.base.variable_labels, whole_.variable_labels, parts_.variables);
  const auto whole_row = match(all_.base.row_labels, whole_.row_labels, parts_.rows);
  if (whole_variable.empty() || whole_row.empty()) return std::nullopt;

  Perturbation perturbation{.cost = (after.constant - before.constant) / step};
  // Returns false if the bounds jump, or cross.
  const auto move = [&](Multiplier multiplier, double low, double high) {
    if (low == 0 && high == 0) return true;
    if (multiplier.index < 0 || !std::isfinite(low) || !std::isfinite(high)) return false;
    return perturbation.add(face.term_for_move(multiplier, low / step, high / step));
  };
  const auto value_of = [&](int j) { return whole_variable[j] < 0 ? 0 : x[whole_variable[j]]; };
  for (int j = 0; j < before.variables(); ++j) {
    perturbation.cost += (after.cost[j] - before.cost[j]) * value_of(j) / step;
    if (!move({false, whole_variable[j]}, difference(after.lower[j], before.lower[j]),
              difference(after.upper[j], before.upper[j]))) {
      return std::nullopt;
    }
  }
  for (int row = 0; row < before.rows(); ++row) {
    double rise = 0;
    bool is_idle = true;
    bool jumps = false;
    for (int k = before.row_start[row]; k < before.row_start[row + 1]; ++k) {
      const double change = after.coefficient[k] - before.coefficient[k];
      rise += change * value_of(before.column[k]);
      is_idle = is_idle && value_of(before.column[k]) == 0;
      jumps = jumps || std::abs(change) > 1e-2 * std::abs(before.coefficient[k]) + 1e4 * step;
    }
    if ((jumps && !is_idle) ||
        !move({true, whole_row[row]},
              difference(after.row_lower[row], before.row_lower[row]) - rise,
              difference(after.row_upper[row], before.row_upper[row]) - rise)) {
      return std::nullopt;
    }
  }
  return perturbation;
}

}  // namespace netwatt
