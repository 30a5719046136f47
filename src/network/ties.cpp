#include "network/ties.hpp"

#include <algorithm>
#include <cmath>

#include "network/physical.hpp"
#include "program/optimal_face.hpp"
#include "program/snap.hpp"

namespace netwatt {
namespace {

// Using free energy is worth less than the activity that it would take to put it somewhere.
constexpr double curtailment_weight = 0.1;

// The program that minimises waste over the optimal face. A wasteful variable of either sign is
// split into its positive and its negative part, which stand next to each other.
class TieProgram {
 public:
  TieProgram(const Assembly& assembly, const OptimalFace& face, const Solution& solution)
      : source_(assembly.program),
        face_(face),
        x_(solution.x),
        keeps_pattern_(solution.vector_blocks > 0),
        weight_(source_.variables()),
        is_split_(source_.variables()) {
    for (const Preference& preference : assembly.preferences) {
      const int j = preference.variable;
      const bool is_activity = preference.waste == Waste::activity;
      // Later is slightly better, so that fewer ties remain.
      const double timing = 1 - 0.05 * preference.period / assembly.system().time.size();
      weight_[j] = preference.weight * (is_activity ? timing : -curtailment_weight);
      is_split_[j] = is_activity && source_.lower[j] < 0;
    }
    for (const Cone& cone : source_.cones) {
      if (is_split_[cone.x]) weight_[cone.x] = 0;  // Its loss stands in for it.
      is_split_[cone.x] = false;
    }
    copy_variables();
    copy_rows_and_cones();
  }

  const Program& program() const { return program_; }

  void recover(const std::vector<double>& solved, std::vector<double>& x) const {
    for (int j = 0; j < source_.variables(); ++j) {
      if (face_.variable_is_pinned[j]) continue;
      x[j] = solved[first_[j]] - (is_split_[j] ? solved[first_[j] + 1] : 0);
    }
  }

 private:
  bool is_dropped(int j) const { return first_[j] == first_[j + 1]; }

  void copy_variables() {
    std::vector<bool> in_open_cone(source_.variables());
    for (const Cone& cone : source_.cones) {
      if (is_pinned(cone)) continue;
      in_open_cone[cone.x] = in_open_cone[cone.u] = true;
      if (cone.v != Cone::none) in_open_cone[cone.v] = true;
    }
    for (int j = 0; j < source_.variables(); ++j) {
      first_.push_back(program_.variables());
      const bool pinned = face_.variable_is_pinned[j] != 0;
      if (pinned && !keeps_pattern_ && !in_open_cone[j]) continue;
      const double low = pinned ? x_[j] : source_.lower[j];
      const double high = pinned ? x_[j] : source_.upper[j];
      if (is_split_[j]) {
        program_.add_variable(std::max(0.0, low), std::max(0.0, high), weight_[j]);
        program_.add_variable(std::max(0.0, -high), std::max(0.0, -low), weight_[j]);
      } else {
        program_.add_variable(low, high, weight_[j]);
      }
    }
    first_.push_back(program_.variables());
  }

  bool is_pinned(const Cone& cone) const {
    return face_.variable_is_pinned[cone.x] && face_.variable_is_pinned[cone.u];
  }

  void copy_rows_and_cones() {
    std::vector<Term> terms;
    for (int row = 0; row < source_.rows(); ++row) {
      terms.clear();
      double dropped = 0;
      for (int k = source_.row_start[row]; k < source_.row_start[row + 1]; ++k) {
        const int j = source_.column[k];
        const double a = source_.coefficient[k];
        if (is_dropped(j)) {
          dropped += a * x_[j];
          continue;
        }
        terms.push_back({first_[j], a});
        if (is_split_[j]) terms.push_back({first_[j] + 1, -a});
      }
      if (terms.empty() && !keeps_pattern_) continue;
      // Rows are pinned where the solution has them, so that it is exactly feasible here.
      const bool pinned = face_.row_is_pinned[row] != 0;
      const double activity = source_.row_activity(row, x_);
      program_.add_row((pinned ? activity : source_.row_lower[row]) - dropped, terms,
                       (pinned ? activity : source_.row_upper[row]) - dropped);
    }
    for (Cone cone : source_.cones) {
      if (is_pinned(cone) && !keeps_pattern_) continue;
      if (is_pinned(cone)) cone.weight *= 1e-6;  // Keeps its place, but cannot bind.
      cone.x = first_[cone.x];
      cone.u = first_[cone.u];
      if (cone.v != Cone::none) cone.v = first_[cone.v];
      program_.cones.push_back(cone);
    }
    if (!keeps_pattern_) return;
    for (Block block : source_.blocks) {
      block.begin.variables = first_[block.begin.variables];
      block.end.variables = first_[block.end.variables];
      program_.blocks.push_back(block);
    }
  }

  const Program& source_;
  const OptimalFace& face_;
  const std::vector<double>& x_;
  bool keeps_pattern_;  // Blocks stay alike only if pinned variables stay in them.
  std::vector<double> weight_;
  std::vector<bool> is_split_;
  std::vector<int> first_;  // Where each variable went.
  Program program_;
};

// In a fleet whose total is settled, all that is open is who does how much. The middle of the face
// shares that evenly, and is kept unless the members work against each other noticeably.
bool fleet_is_settled(const Assembly& assembly, const OptimalFace& face, const Solution& solution) {
  constexpr double tolerated_opposition = 0.02;
  const Program& program = assembly.program;
  if (solution.vector_blocks == 0 || assembly.windows_are_blocks) return false;
  std::vector<bool> is_activity(program.variables());
  for (const Preference& preference : assembly.preferences) {
    is_activity[preference.variable] = preference.waste == Waste::activity;
  }
  double gross = 0;
  double net = 0;
  for (int row = program.blocks.back().end.rows; row < program.rows(); ++row) {
    double sum = 0;
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      const int j = program.column[k];
      if (!is_activity[j] && !face.variable_is_pinned[j]) return false;
      if (!is_activity[j]) continue;
      sum += program.coefficient[k] * solution.x[j];
      gross += std::abs(program.coefficient[k] * solution.x[j]);
    }
    net += std::abs(sum);
  }
  return gross - net <= tolerated_opposition * gross && is_physical(assembly, solution.x);
}

}  // namespace

void settle_ties(const Assembly& assembly, const InteriorPointSettings& settings,
                 Solution& solution) {
  if (assembly.preferences.empty()) return;
  const Program& program = assembly.program;
  const OptimalFace face(program, solution);
  const auto is_open = [&](const Preference& each) {
    return !face.variable_is_pinned[each.variable];
  };
  if (std::none_of(assembly.preferences.begin(), assembly.preferences.end(), is_open) ||
      fleet_is_settled(assembly, face, solution)) {
    return;
  }

  const TieProgram ties(assembly, face, solution);
  InteriorPointSettings cold = settings;
  cold.start = nullptr;
  Solution settled;
  InteriorPoint().solve(ties.program(), cold, settled);
  if (settled.outcome != Outcome::optimal) return;

  std::vector<double> x = solution.x;
  ties.recover(settled.x, x);
  const double rise = program.objective(x) - program.objective(solution.x);
  if (rise <= 1e-8 * std::max(size_of_costs(program, x), size_of_costs(program, solution.x))) {
    solution.x = std::move(x);
  }
}

}  // namespace netwatt
