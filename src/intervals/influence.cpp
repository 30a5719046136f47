#include "intervals/influence.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace netwatt {
namespace {

// Probes stay away from the ends and the middle, where two inputs are likely to be equal.
constexpr double base_share = 0.3819;
constexpr double probe_step = 0.2718;
// Entries written in all, past which coordinates are no longer probed one by one.
constexpr double probing_budget = 3e8;

constexpr std::array all_fields = {
    std::pair(Field::lower, &Program::lower),
    std::pair(Field::upper, &Program::upper),
    std::pair(Field::row_lower, &Program::row_lower),
    std::pair(Field::row_upper, &Program::row_upper),
    std::pair(Field::cost, &Program::cost),
    std::pair(Field::quadratic, &Program::quadratic),
    std::pair(Field::coefficient, &Program::coefficient),
};

// `base` is a value nearby, which gives the scale where the other two are next to zero.
bool agree(double found, double expected, double base) {
  if (std::isinf(found) || std::isinf(expected)) return found == expected;
  return std::abs(found - expected) <= 1e-9 * (std::abs(base) + std::abs(found));
}

Influence::Kind kind_of(const Influence& influence) {
  const auto all_in = [&](Field first, Field last) {
    return std::all_of(influence.shifts.begin(), influence.shifts.end(), [&](const Shift& shift) {
      return shift.field >= first && shift.field <= last;
    });
  };
  if (all_in(Field::lower, Field::row_upper)) return Influence::Kind::bounds;
  const bool scales_one_square = influence.shifts.size() == 1 && influence.constant == 0 &&
                                 influence.shifts[0].field == Field::quadratic;
  const bool in_costs = all_in(Field::cost, Field::cost) || scales_one_square;
  return in_costs ? Influence::Kind::costs : Influence::Kind::other;
}

class Prober {
 public:
  explicit Prober(Box& box)
      : box_(box), base_(box.system()), probe_(box.system()), influences_(box.size()) {
    box.write(BoxPoint(box.size(), base_share), base_);
  }

  std::vector<Influence> run() {
    for (int first = 0, end = 0; first < box_.size(); first = end) {
      while (end < box_.size() && box_[end].column == box_[first].column) ++end;
      if (!probe_column(first, end)) continue;
      for (int i = first; i < end; ++i) influences_[i].kind = kind_of(influences_[i]);
    }
    // Two inputs may each enter linearly, and yet multiply each other.
    const auto is_linear = [&](int i) { return influences_[i].kind != Influence::Kind::other; };
    if (!predicts_corners(is_linear)) {
      for (Influence& influence : influences_) influence.kind = Influence::Kind::other;
    }
    return std::move(influences_);
  }

 private:
  // Returns whether the column's coordinates enter linearly. Most inputs touch only their own
  // period, so one probe serves them all.
  bool probe_column(int first, int end) {
    const auto in_column = [&](int i) { return i >= first && i < end; };
    if (probe(first, end) && predicts_corners(in_column)) return true;
    const Program& program = base_.program;
    spent_ += static_cast<double>(end - first) * (program.variables() + program.row_start.back());
    if (spent_ > probing_budget) return false;
    bool all_probed = true;
    for (int i = first; i < end; ++i) all_probed = probe(i, i + 1) && all_probed;
    return all_probed && predicts_corners(in_column);
  }

  bool write_alike(const BoxPoint& point) {
    box_.write(point, probe_);
    return probe_.program.extent() == base_.program.extent() &&
           probe_.program.row_start == base_.program.row_start &&
           probe_.program.column == base_.program.column;
  }

  // Moves these coordinates at once, and credits each change to the one of its period.
  bool probe(int first, int end) {
    BoxPoint point(box_.size(), base_share);
    std::vector<int> by_period(box_.system().periods, first);
    for (int i = first; i < end; ++i) {
      point[i] += probe_step;
      by_period[box_[i].period] = i;
      influences_[i] = {};
    }
    if (!write_alike(point)) return false;
    influences_[first].constant = (probe_.program.constant - base_.program.constant) / probe_step;
    for (const auto& [field, member] : all_fields) {
      const std::vector<double>& before = base_.program.*member;
      const std::vector<double>& after = probe_.program.*member;
      for (int k = 0; k < std::ssize(before); ++k) {
        if (after[k] == before[k]) continue;
        if (!std::isfinite(after[k] - before[k])) return false;
        influences_[by_period[period_of(field, k)]].shifts.push_back(
            {field, k, (after[k] - before[k]) / probe_step});
      }
    }
    return true;
  }

  int period_of(Field field, int index) const {
    if (field == Field::row_lower || field == Field::row_upper)
      return base_.row_labels[index].period;
    const int variable = field == Field::coefficient ? base_.program.column[index] : index;
    return base_.variable_labels[variable].period;
  }

  // Whether the shifts give the true program at the lowest, the highest and two mixed corners.
  template <class Moves>
  bool predicts_corners(const Moves& moves) {
    for (unsigned corner = 0; corner < 4; ++corner) {
      BoxPoint point(box_.size(), base_share);
      for (int i = 0; i < box_.size(); ++i) {
        const unsigned scrambled = (static_cast<unsigned>(i) * 2654435761U) >> 31;
        if (moves(i)) point[i] = corner < 2 ? corner : scrambled ^ (corner - 2);
      }
      if (!write_alike(point) || !predicts(point)) return false;
    }
    return true;
  }

  bool predicts(const BoxPoint& point) const {
    Program expected = base_.program;
    double constant_scale = 0;
    for (int i = 0; i < box_.size(); ++i) {
      const double moved = point[i] - base_share;
      expected.constant += moved * influences_[i].constant;
      constant_scale += std::abs(influences_[i].constant);
      for (const Shift& shift : influences_[i].shifts) {
        (expected.*all_fields[static_cast<int>(shift.field)].second)[shift.index] +=
            moved * shift.amount;
      }
    }
    for (const auto& [field, member] : all_fields) {
      for (std::size_t k = 0; k < (expected.*member).size(); ++k) {
        if (!agree((probe_.program.*member)[k], (expected.*member)[k],
                   (base_.program.*member)[k])) {
          return false;
        }
      }
    }
    return agree(probe_.program.constant, expected.constant, constant_scale);
  }

  Box& box_;
  Assembly base_;
  Assembly probe_;
  std::vector<Influence> influences_;
  double spent_ = 0;
};

}  // namespace

std::vector<Influence> find_influences(Box& box) { return Prober(box).run(); }

}  // namespace netwatt
