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
  std::ranges::stable_sort(in_alone, {}, [&](int i) { return alone[i].window; });
  std::ranges::stable_sort(in_whole, {}, [&](int i) { return whole[i].window; });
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
      excerpt_(assembly.system(), device),
      base_(excerpt_.system()),
      changed_(excerpt_.system()) {
  plan_.first = assembly.windows.front().spec.first;
  plan_.end = assembly.windows.back().spec.end;
  for (const WrittenWindow& window : assembly.windows) plan_.windows.push_back(window.spec);
  if (!excerpt_.change({}, 0)) return;
  base_.write(plan_);
  plan_.labels = false;
  whole_variable_ =
      match(base_.variable_labels, assembly.variable_labels, std::move(parts.variables));
  whole_row_ = match(base_.row_labels, assembly.row_labels, std::move(parts.rows));
}

bool LimitProbe::changes_only_own_parts() const {
  const Program& before = base_.program;
  const Program& after = changed_.program;
  if (before.extent() != after.extent() || before.row_start != after.row_start ||
      before.column != after.column || before.quadratic != after.quadratic) {
    return false;
  }
  // A measure of risk repeats the costs in rows of its own.
  const bool has_risk = whole_.windows.front().cost_variable >= 0;
  if (has_risk && (before.cost != after.cost || before.constant != after.constant)) return false;
  if (!whole_.system().uses_passive_mean) return true;
  const Device& original = *whole_.system().devices[device_].device;
  const Device& changed = *excerpt_.system().devices.front().device;
  return std::ranges::all_of(plan_.windows, [&](const WindowSpec& window) {
    return original.passive_power(*window.inputs, window.first) ==
           changed.passive_power(*window.inputs, window.first);
  });
}

std::optional<Perturbation> LimitProbe::perturb(std::string_view parameter, int direction,
                                                double size, const DualFace& face,
                                                std::span<const double> x) {
  size = std::max(size, excerpt_.magnitude(parameter));
  const double step = std::ldexp(relative_step, size > 0 ? std::ilogb(size) : 0);
  // The tangents of a nonlinear device would be those at its first guess.
  if (whole_variable_.empty() || whole_row_.size() != base_.row_labels.size() ||
      !base_.curves.empty() || !excerpt_.change(parameter, direction * step)) {
    return std::nullopt;
  }
  changed_.write(plan_);
  if (!changes_only_own_parts()) return std::nullopt;
  const Program& before = base_.program;
  const Program& after = changed_.program;

  Perturbation perturbation{.cost = (after.constant - before.constant) / step};
  // Returns false if the bounds jump, or cross.
  const auto move = [&](Multiplier multiplier, double low, double high) {
    if (low == 0 && high == 0) return true;
    if (multiplier.index < 0 || !std::isfinite(low) || !std::isfinite(high)) return false;
    const DualTerm term = face.term_for_move(multiplier, low / step, high / step);
    if (term.above != 0 || term.below != 0) perturbation.bounds.push_back(term);
    return term.above <= term.below;
  };
  const auto value_of = [&](int j) { return whole_variable_[j] < 0 ? 0 : x[whole_variable_[j]]; };
  for (int j = 0; j < before.variables(); ++j) {
    perturbation.cost += (after.cost[j] - before.cost[j]) * value_of(j) / step;
    if (!move({false, whole_variable_[j]}, difference(after.lower[j], before.lower[j]),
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
        !move({true, whole_row_[row]},
              difference(after.row_lower[row], before.row_lower[row]) - rise,
              difference(after.row_upper[row], before.row_upper[row]) - rise)) {
      return std::nullopt;
    }
  }
  return perturbation;
}

}  // namespace netwatt
