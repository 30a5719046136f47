// Water values and decisions by the level of a state.

#include <algorithm>
#include <cmath>

#include "base/tidy.hpp"
#include "policy/policy_result.hpp"

namespace netwatt {
namespace {

constexpr int mapped_periods = 12;
constexpr int mapped_levels = 21;
constexpr int plane_levels = 11;
constexpr std::size_t mapped_states = 8;

int commonest(const std::vector<double>& weights) {
  return static_cast<int>(std::max_element(weights.begin(), weights.end()) - weights.begin());
}

// Where the simulated paths typically are after a stage.
struct TypicalPlace {
  TypicalPlace(const Stages& stages, const SamplePaths& walk, int index) : stage(index) {
    std::vector<double> visits(stages[stage].nodes());
    std::vector<std::vector<double>> by_axis(stages[stage].outgoing.size());
    for (int path = 0; path < walk.paths(); ++path) {
      if (!walk.passed(path, stage)) continue;
      ++visits[stages[stage].draw(walk.draw(stage, path)).node];
      for (std::size_t k = 0; k < by_axis.size(); ++k) {
        by_axis[k].push_back(walk.state_before(stage + 1, path)[k]);
      }
    }
    node = commonest(visits);
    for (auto& values : by_axis) {
      std::sort(values.begin(), values.end());
      state.push_back(values[values.size() / 2]);
      seen.push_back({values.front(), values.back()});
    }
  }

  int stage;
  int node;
  StateVector state;
  std::vector<StateRange> seen;
};

// Over what the device allows; where that has no end, over what was seen.
std::vector<double> levels_of(const Stages& stages, const std::vector<TypicalPlace>& places,
                              int axis, int count) {
  double low = unlimited;
  double high = -unlimited;
  for (const TypicalPlace& place : places) {
    const StateRange& range = stages[place.stage].states[axis].range;
    low = std::min(low, std::isfinite(range.low) ? range.low : place.seen[axis].low);
    high = std::max(high, std::isfinite(range.high) ? range.high : place.seen[axis].high);
  }
  return Axis::grid(low, std::max(low, high), low < high ? count : 1).points;
}

// The likeliest node to follow; and of the likeliest noises, that of middling values.
int likeliest_draw(const Stages& stages, int index, int parent) {
  const Stage& stage = stages[index];
  const int node = commonest(stage.node_probabilities[parent]);
  const double top = stage.noise_probabilities[commonest(stage.noise_probabilities)];
  std::vector<int> draws = stages.draws_in_order(index);
  std::erase_if(draws, [&](int draw) {
    return stage.draw(draw).node != node || stage.noise_probabilities[stage.draw(draw).noise] < top;
  });
  return draws[draws.size() / 2];
}

std::vector<double> water_values_at(const Stages& stages, const Learned& learned,
                                    TypicalPlace place, int axis,
                                    const std::vector<double>& levels) {
  const FutureCost& future = learned.futures[place.stage][place.node];
  std::vector<double> values;
  for (const double level : levels) {
    place.state[axis] = level;
    values.push_back(future.value(place.state) == unlimited
                         ? std::nan("")
                         : tidy(water_value(stages, place.stage, future, place.state, axis)));
  }
  return values;
}

std::vector<double> changes_after(const Stages& stages, const Learned& learned, TypicalPlace place,
                                  int axis, const std::vector<double>& levels) {
  const int index = place.stage + 1;
  const Stage& stage = stages[index];
  const int draw = likeliest_draw(stages, index, place.node);
  StageBranchAndBound search(stage, learned.futures[index][stage.draw(draw).node],
                             StageBranchAndBound::Output::settled);
  std::vector<double> changes;
  for (const double level : levels) {
    place.state[axis] = level;
    search.solver().hold(stages.held(index, stage.draw(draw).noise, place.state));
    const bool is_decided = search.minimise(draw) == Outcome::optimal;
    const double change =
        is_decided ? search.solution().x[stage.outgoing[axis]] - level : std::nan("");
    changes.push_back(tidy(zero_if_cancelled(change, std::abs(level))));
  }
  return changes;
}

// {periods, levels, values}, with a row of values for each place. A decision is that of the period
// after its place, so it has a `delay`.
template <class Row>
Value map_over(const Stages& stages, const std::vector<TypicalPlace>& places, int delay,
               const std::vector<double>& levels, const Row& row_at) {
  std::vector<double> periods;
  std::vector<Value> rows;
  for (const TypicalPlace& place : places) {
    periods.push_back(stages[place.stage + delay].period);
    rows.emplace_back(row_at(place));
  }
  return {{"periods", periods}, {"levels", levels}, {"values", Value::list(std::move(rows))}};
}

// With exactly two continuous states, each row is a plane over the other's levels too.
Value decision_plane(const Stages& stages, const Learned& learned,
                     const std::vector<TypicalPlace>& places, int axis, int other) {
  const std::vector<double> levels = levels_of(stages, places, axis, plane_levels);
  const std::vector<double> other_levels = levels_of(stages, places, other, plane_levels);
  Value map = map_over(stages, places, 1, levels, [&](TypicalPlace place) {
    std::vector<Value> rows;
    for (const double level : other_levels) {
      place.state[other] = level;
      rows.emplace_back(changes_after(stages, learned, place, axis, levels));
    }
    return Value::list(std::move(rows));
  });
  map.add("other", stages.name_of(stages[0].states[other]));
  map.add("other_levels", other_levels);
  return map;
}

std::vector<TypicalPlace> typical_places(const Stages& stages, const SamplePaths& walk, int most) {
  const auto has_usual_states = [&](int stage) {
    return stages[stage].states.size() == stages[0].states.size();
  };
  std::vector<TypicalPlace> places;
  for (int stage = 0; stage + 1 < stages.size(); stage += (stages.size() + most - 2) / most) {
    if (has_usual_states(stage) && has_usual_states(stage + 1))
      places.emplace_back(stages, walk, stage);
  }
  return places;
}

}  // namespace

void add_policy_maps(const Stages& stages, const Learned& learned, const Simulation& simulation,
                     Result& result) {
  const std::vector<TypicalPlace> places = typical_places(stages, simulation.walk, mapped_periods);
  const std::vector<StateSlot>& slots = stages[0].states;
  std::vector<int> axes;
  for (int axis = 0; axis < std::ssize(slots) && !places.empty() && axes.size() < mapped_states;
       ++axis) {
    if (!slots[axis].range.discrete) axes.push_back(axis);
  }
  Value water_values = Value::map();
  Value decisions = Value::map();
  for (const int axis : axes) {
    const std::string name = stages.name_of(slots[axis]);
    const std::vector<double> levels = levels_of(stages, places, axis, mapped_levels);
    water_values.add(name, map_over(stages, places, 0, levels, [&](const TypicalPlace& place) {
                       return water_values_at(stages, learned, place, axis, levels);
                     }));
    if (axes.size() == 2) {
      const auto fewer = typical_places(stages, simulation.walk, mapped_periods / 2);
      decisions.add(name, decision_plane(stages, learned, fewer, axis, axes[0] + axes[1] - axis));
      continue;
    }
    decisions.add(name, map_over(stages, places, 1, levels, [&](const TypicalPlace& place) {
                    return changes_after(stages, learned, place, axis, levels);
                  }));
  }
  result.details.set("water_value", std::move(water_values));
  result.details.set("decision_map", std::move(decisions));
}

}  // namespace netwatt
