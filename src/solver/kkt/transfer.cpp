#include "solver/kkt/transfer.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt::solver {
namespace {

/// Bounds closer than this share of their size differ only by rounding.
constexpr double same_bound = 1e-13;
/// As in other solvers' files, a bound this large means that there is none.
constexpr double no_bound_from = 1e30;

/// One lane of a batch's array.
class LaneArray {
 public:
  LaneArray(const Lane& lane, double* array)
      : first_(array + lane.index), step_(lane.batch.lanes) {}
  double& operator[](std::ptrdiff_t k) const { return first_[k * step_]; }

 private:
  double* first_;
  std::ptrdiff_t step_;
};

class LaneLoader {
 public:
  LaneLoader(const Program& program, const Lane& lane)
      : program_(program),
        lane_(lane),
        source_(lane.source),
        structure_(*lane.batch.structure),
        lower_(lane, lane.batch.lower),
        upper_(lane, lane.batch.upper),
        entry_(lane, lane.batch.data.entry) {}

  Obstacle run() {
    load_variables();
    load_entries();
    load_rows();
    load_cones();
    return std::isfinite(checksum_) ? obstacle_ : Obstacle::not_a_number;
  }

 private:
  void note(Obstacle obstacle) { obstacle_ = std::max(obstacle_, obstacle); }

  void set_bounds(int j, double lower, double upper) {
    lower = lower <= -no_bound_from ? -far_bound : lower;
    upper = upper >= no_bound_from ? far_bound : upper;
    const double round_off = same_bound * std::abs(lower);
    if (!(upper - lower > round_off)) {
      if (std::isnan(lower) || std::isnan(upper)) note(Obstacle::not_a_number);
      if (upper - lower < -round_off || std::abs(lower) >= no_bound_from) {
        note(Obstacle::crossed_bounds);
      }
      upper = lower;
    }
    lower_[j] = lower;
    upper_[j] = upper;
  }

  void load_variables() {
    const LaneArray cost(lane_, lane_.batch.data.cost);
    const LaneArray curvature(lane_, lane_.batch.data.curvature);
    double sum = 0;
    for (int j = 0; j < structure_.pattern.variables; ++j) {
      const int variable = source_.variables[j];
      set_bounds(j, program_.lower[variable], program_.upper[variable]);
      cost[j] = program_.cost[variable];
      curvature[j] = 2 * program_.quadratic[variable];
      sum += program_.cost[variable] + program_.quadratic[variable];
    }
    checksum_ += sum;
  }

  void load_entries() {
    const auto copy = [&](int count, const Indices& from, int first) {
      double sum = 0;
      for (int k = 0; k < count; ++k) sum += entry_[first + k] = program_.coefficient[from[k]];
      checksum_ += sum;
    };
    copy(count_of(structure_.pattern.entries), source_.entries, 0);
    copy(count_of(structure_.pattern.link_entries), source_.link_entries,
         structure_.first_link_entry);
    copy(count_of(structure_.pattern.border_entries), source_.border_entries,
         count_of(structure_.entries));
  }

  void load_rows() {
    const LaneArray b(lane_, lane_.batch.b);
    int slacks = 0;
    for (int i = 0; i < structure_.pattern.rows; ++i) {
      const double lower = program_.row_lower[source_.rows[i]];
      const double upper = program_.row_upper[source_.rows[i]];
      if (structure_.pattern.is_inequality[i] != 0) {
        set_bounds(structure_.pattern.variables + slacks, lower, upper);
        entry_[count_of(structure_.pattern.entries) + slacks++] = -1;
      } else {
        if (lower != upper) note(Obstacle::new_inequality);
        if (lower == upper && std::isinf(lower)) note(Obstacle::crossed_bounds);
        b[i] = lower;
      }
    }
  }

  void load_cones() {
    for (int c = 0; c < count_of(structure_.cones); ++c) {
      const ConeRows& rows = structure_.cones[c];
      const double weight = program_.cones[source_.cones[c]].weight;
      checksum_ += LaneArray(lane_, lane_.batch.cone_weight)[c] = weight;
      set_bounds(rows.offset, -unlimited, unlimited);
      set_bounds(rows.slack(), weight > 0 ? 0 : -unlimited, unlimited);
      entry_[rows.entry + ConeRows::x_in_offset] = entry_[rows.entry + ConeRows::u_in_slack] = 1;
      entry_[rows.entry + ConeRows::minus_offset] = entry_[rows.entry + ConeRows::minus_slack] = -1;
    }
  }

  const Program& program_;
  const Lane& lane_;
  const Source source_;
  const KktStructure& structure_;
  const LaneArray lower_;
  const LaneArray upper_;
  const LaneArray entry_;
  Obstacle obstacle_ = Obstacle::none;
  double checksum_ = 0;  ///< Finite if all the values that must be are.
};

}  // namespace

void clear_lanes(const Batch& batch) {
  const KktStructure& structure = *batch.structure;
  for (double* array : {batch.lower, batch.upper, batch.data.cost, batch.data.curvature}) {
    std::fill_n(array, structure.variables * batch.lanes, 0.0);
  }
  std::fill_n(batch.b, structure.rows * batch.lanes, 0.0);
  std::fill_n(batch.data.entry, structure.coefficients() * batch.lanes, 0.0);
  std::fill_n(batch.cone_weight, structure.cones.size() * batch.lanes, 0.0);
}

Obstacle load_lane(const Program& program, const Lane& lane) {
  return LaneLoader(program, lane).run();
}

void load_guess(const Program& program, const Solution& guess, const Lane& lane) {
  const KktStructure& structure = *lane.batch.structure;
  const LaneArray x(lane, lane.batch.x);
  const LaneArray y(lane, lane.batch.y);
  for (int j = 0; j < structure.pattern.variables; ++j) x[j] = guess.x[lane.source.variables[j]];
  for (int i = 0; i < structure.pattern.rows; ++i) {
    const int row = lane.source.rows[i];
    y[i] = row < count_of(guess.row_dual) ? guess.row_dual[row] : 0;
  }
  for (int k = 0; k < count_of(structure.slack_rows); ++k) {
    const int row = lane.source.rows[structure.slack_rows[k]];
    x[structure.pattern.variables + k] = program.row_activity(row, guess.x);
  }
}

void unload_lane(const Program& program, const Lane& lane, Solution& solution,
                 std::span<double> cone_dual) {
  const KktStructure& structure = *lane.batch.structure;
  const LaneArray x(lane, lane.batch.x);
  const LaneArray y(lane, lane.batch.y);
  for (int j = 0; j < structure.pattern.variables; ++j) {
    const int variable = lane.source.variables[j];
    solution.x[variable] =
        std::max(std::min(x[j], program.upper[variable]), program.lower[variable]);
  }
  for (int i = 0; i < structure.pattern.rows; ++i) solution.row_dual[lane.source.rows[i]] = y[i];
  for (int c = 0; c < count_of(structure.cones); ++c) {
    cone_dual[lane.source.cones[c]] =
        LaneArray(lane, lane.batch.lower_dual)[structure.cones[c].slack()];
  }
}

}  // namespace netwatt::solver
