#include "policy/sweep/table_sweep.hpp"

#include <algorithm>
#include <cmath>

#include "policy/stage/branch_and_bound.hpp"

namespace netwatt {
namespace {

using StateBox = std::vector<StateRange>;

constexpr int points_in_a_task = 52;
// All stages' searches together may miss the best by this share of a table's spread.
constexpr double sweep_precision = 1e-3;

bool is_empty_box(const StateBox& box) {
  return std::any_of(box.begin(), box.end(), [](const StateRange& r) { return r.low > r.high; });
}

// Makes the tables before one stage.
class StageSweep {
 public:
  StageSweep(const Stages& stages, int index, const StateSpace& space, const SharedWork& work,
             Learned& learned)
      : stages_(stages),
        index_(index),
        stage_(stages[index]),
        space_(space),
        work_(work),
        learned_(learned),
        draws_(stage_.possible_draws()) {}

  // The first stage has one state, and its one parent is the start.
  double first_value() const { return measure(0, values_on({Grid()}), 0); }

  void fill_tables() {
    std::vector<Grid> grids;
    for (const StateBox& box : feasible_boxes()) {
      if (!is_empty_box(box)) grids.push_back(space_.grid(index_ - 1, box));
    }
    if (grids.empty()) throw StageFailure{Outcome::infeasible, index_};
    const auto values = values_on(grids);
    for (int parent = 0; parent < stage_.parents(); ++parent) {
      if (!stages_[index_ - 1].is_reached[parent]) continue;
      std::vector<Slice>& slices = learned_.futures[index_ - 1][parent].slices;
      std::size_t place = 0;
      for (const Grid& grid : grids) {
        Slice slice{grid};
        for (int point = 0; point < grid.size(); ++point) {
          slice.values.push_back(measure(parent, values, place++));
        }
        const auto is_feasible = [](double value) { return value < unlimited; };
        if (std::any_of(slice.values.begin(), slice.values.end(), is_feasible)) {
          slices.push_back(std::move(slice));
        }
      }
      if (slices.empty()) throw StageFailure{Outcome::infeasible, index_};
    }
  }

 private:
  const FutureCost& future(int draw) const {
    return learned_.futures[index_][stage_.draw(draw).node];
  }

  void hold_within(StageSolver& solver, const StateBox& box) const {
    for (std::size_t k = 0; k < box.size(); ++k) {
      solver.set_bounds(stage_.held[k], box[k].low, box[k].high);
    }
  }

  // A search over only those slices that the states in `box` can lead to; empty if there are none.
  std::optional<StageBranchAndBound> search_from(const StateBox& box, int draw,
                                                 StageBranchAndBound::Output output) const {
    std::vector<const Slice*> slices;
    for (const Slice& slice : future(draw).slices) slices.push_back(&slice);
    if (slices.size() > 2) {
      const CutSet no_cuts;
      StageSolver solver(ExtendedStage(stage_), no_cuts);
      solver.select(draw);
      hold_within(solver, box);
      for (std::size_t axis = 0; axis < stage_.states.size() && !slices.empty(); ++axis) {
        if (!stage_.states[axis].range.discrete) continue;
        const StateRange reach = extent_of(solver, stage_.outgoing[axis], true);
        std::erase_if(slices, [&](const Slice* slice) {
          const double value = slice->grid.axes()[axis].points[0];
          return value < reach.low || value > reach.high;
        });
      }
      if (slices.empty()) return std::nullopt;
    }
    const double precision = output == StageBranchAndBound::Output::value
                                 ? sweep_precision / std::max(100, stages_.size())
                                 : 0;
    return std::optional<StageBranchAndBound>(std::in_place, stage_, future(draw), output,
                                              precision, std::move(slices));
  }

  // The low and high end of each state, as far as one draw is feasible from within `box`.
  void write_feasible_ends(const StateBox& box, int draw, std::vector<double>& ends) const {
    auto search = search_from(box, draw, StageBranchAndBound::Output::extent);
    if (search) hold_within(search->solver(), box);
    bool feasible = search.has_value();
    for (std::size_t axis = 0; axis < box.size(); ++axis) {
      const int j = stage_.held[axis];
      for (const double sign : {1.0, -1.0}) {
        double end = sign > 0 ? box[axis].low : box[axis].high;
        if (feasible && box[axis].low < box[axis].high) {
          const Term objective{j, sign * stage_.money / stage_.units[j]};
          search->solver().set_objective({&objective, 1});
          const Outcome outcome = search->minimise(draw);
          feasible = outcome != Outcome::infeasible;
          if (outcome == Outcome::optimal) end = search->solution().x[j];
        }
        ends.push_back(feasible ? end : sign * unlimited);
      }
    }
  }

  // One for each combination of the discrete states.
  std::vector<StateBox> discrete_boxes() const {
    std::vector<StateBox> boxes = {space_.ranges(index_ - 1)};
    for (std::size_t axis = 0; axis < boxes[0].size(); ++axis) {
      const StateRange range = boxes[0][axis];
      if (!range.discrete) continue;
      std::vector<StateBox> split;
      for (int step = 0; step <= range.high - range.low; ++step) {
        for (const StateBox& box : boxes) {
          split.emplace_back(box)[axis] = {range.low + step, range.low + step, true};
        }
      }
      boxes = std::move(split);
    }
    return boxes;
  }

  // What is feasible in every draw that can follow some parent.
  std::vector<StateBox> feasible_boxes() const {
    std::vector<StateBox> boxes = discrete_boxes();
    if (!space_.is_interpolated()) return boxes;
    const int draws = static_cast<int>(draws_.size());
    const auto ends =
        work_.run(static_cast<int>(boxes.size()) * draws, [&](int task, auto& numbers) {
          write_feasible_ends(boxes[task / draws], draws_[task % draws], numbers);
        });
    for (std::size_t each = 0; each < boxes.size(); ++each) {
      StateBox hull = boxes[each];
      for (StateRange& range : hull) range = {unlimited, -unlimited, range.discrete};
      for (int parent = 0; parent < stage_.parents(); ++parent) {
        if (!stages_[index_ - 1].is_reached[parent]) continue;
        const StateBox common =
            common_box(boxes[each], parent, std::span(ends).subspan(each * draws, draws));
        for (std::size_t axis = 0; axis < hull.size() && !is_empty_box(common); ++axis) {
          hull[axis].low = std::min(hull[axis].low, common[axis].low);
          hull[axis].high = std::max(hull[axis].high, common[axis].high);
        }
      }
      boxes[each] = std::move(hull);
    }
    return boxes;
  }

  StateBox common_box(StateBox box, int parent, std::span<const std::vector<double>> ends) const {
    for (std::size_t axis = 0; axis < box.size(); ++axis) {
      StateRange& range = box[axis];
      for (std::size_t k = 0; k < draws_.size(); ++k) {
        if (stage_.probability(parent, draws_[k]) == 0) continue;
        range.low = std::max(range.low, ends[k][2 * axis]);
        range.high = std::min(range.high, ends[k][2 * axis + 1]);
      }
      const double rounding = 1e-9 * stage_.units[stage_.held[axis]];
      if (range.low > range.high && range.low < range.high + rounding) range.high = range.low;
    }
    return box;
  }

  // By draw, then by the points of all grids in turn.
  std::vector<std::vector<double>> values_on(const std::vector<Grid>& grids) const {
    std::vector<std::pair<int, int>> points;
    for (int grid = 0; grid < std::ssize(grids); ++grid) {
      for (int point = 0; point < grids[grid].size(); ++point) points.emplace_back(grid, point);
    }
    const auto parts = split_by_key(std::span<const std::pair<int, int>>(points), points_in_a_task,
                                    [](const auto& point) { return point.first; });
    const int count = static_cast<int>(parts.size());
    const auto results =
        work_.run(count * static_cast<int>(draws_.size()), [&](int task, auto& numbers) {
          const auto part = parts[task % count];
          write_values(grids[part[0].first], part[0].second, part.back().second + 1,
                       draws_[task / count], numbers);
        });
    work_.stage_solves += static_cast<double>(points.size() * draws_.size());
    work_.check_time(index_);
    std::vector<std::vector<double>> values(draws_.size());
    for (std::size_t task = 0; task < results.size(); ++task) {
      const auto outcome = static_cast<Outcome>(results[task].back());
      if (outcome != Outcome::optimal) throw StageFailure{outcome, index_, draws_[task / count]};
      values[task / count].insert(values[task / count].end(), results[task].begin(),
                                  results[task].end() - 1);
    }
    return values;
  }

  // Ends with an outcome, which is `optimal` unless the solver failed.
  void write_values(const Grid& grid, int first, int end, int draw,
                    std::vector<double>& values) const {
    StateBox box;
    for (const Axis& axis : grid.axes()) box.push_back({axis.points.front(), axis.points.back()});
    auto search = search_from(box, draw, StageBranchAndBound::Output::value);
    Outcome worst = Outcome::optimal;
    for (int point = first; point < end; ++point) {
      Outcome outcome = Outcome::infeasible;
      if (search && !work_.deadline().reached()) {
        search->solver().hold(grid.point(point));
        outcome = search->minimise(draw);
      }
      values.push_back(outcome == Outcome::optimal ? search->objective() : unlimited);
      if (outcome != Outcome::optimal && outcome != Outcome::infeasible) worst = outcome;
    }
    values.push_back(static_cast<double>(worst));
  }

  double measure(int parent, const std::vector<std::vector<double>>& values,
                 std::size_t place) const {
    std::vector<double> costs;
    std::vector<double> probabilities;
    for (std::size_t k = 0; k < draws_.size(); ++k) {
      if (stage_.probability(parent, draws_[k]) == 0) continue;
      if (values[k][place] == unlimited) return unlimited;
      costs.push_back(values[k][place]);
      probabilities.push_back(stage_.probability(parent, draws_[k]));
    }
    return learned_.risk.measure(costs, probabilities);
  }

  const Stages& stages_;
  int index_;
  const Stage& stage_;
  const StateSpace& space_;
  const SharedWork& work_;
  Learned& learned_;
  std::vector<int> draws_;
};

}  // namespace

void sweep_tables(const Stages& stages, const StateSpace& space, const SharedWork& work,
                  Learned& learned) {
  learned.uses_tables = true;
  for (int index = stages.size() - 1; index > 0; --index) {
    StageSweep(stages, index, space, work, learned).fill_tables();
    if (work.progress)
      work.progress({"sweeping", 1.0 * (stages.size() - index), 1.0 * stages.size()});
  }
  learned.bound = StageSweep(stages, 0, space, work, learned).first_value();
  if (learned.bound == unlimited) throw StageFailure{Outcome::infeasible};
}

}  // namespace netwatt
