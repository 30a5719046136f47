#include "policy/stored/stored_futures.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

namespace netwatt {
namespace {

// The devices' states, then the autoregressive inputs' last values.
std::vector<std::string> state_names(const Stages& stages, int index) {
  std::vector<std::string> names;
  for (const StateSlot& slot : stages[index].states) names.push_back(stages.name_of(slot));
  for (const LaggedColumn& lagged : stages.process().lagged()) {
    const RandomTable& table = stages.process().tables()[lagged.table];
    for (int k = 0; k < lagged.lags; ++k) {
      names.push_back(fmt::format("random.{}.{}[{}]", table.name, table.columns[lagged.column], k));
    }
  }
  return names;
}

std::vector<std::string> chain_names(const RandomProcess& process) {
  std::vector<std::string> names;
  for (const RandomTable& table : process.tables()) {
    if (table.chain) names.push_back(table.label);
  }
  return names;
}

std::vector<double> chain_states(const RandomProcess& process, int period, int node) {
  std::vector<double> states;
  for (int k = 0; k < std::ssize(process.tables()); ++k) {
    if (process.tables()[k].chain) states.push_back(process.choice_of(k, period, {node, 0}));
  }
  return states;
}

Value list_of_names(const std::vector<std::string>& names) {
  return Value::list({names.begin(), names.end()});
}

// Some states count periods, where users and files count hours or cycles.
double scale_of(const Stage& stage, std::size_t axis) {
  return axis < stage.states.size() ? stage.states[axis].range.scale : 1;
}

// Rows of a constant and slopes, or else of a state, into the user's units or back.
enum class Rows : bool { states, planes };
std::vector<double> rescaled(std::vector<double> flat, const Stage& stage, Rows rows, bool back) {
  const std::size_t leading = rows == Rows::planes ? 1 : 0;
  const std::size_t width = leading + stage.outgoing.size();
  for (std::size_t k = 0; k < flat.size(); ++k) {
    const double scale = k % width < leading ? 1 : scale_of(stage, k % width - leading);
    flat[k] = back == (rows == Rows::planes) ? flat[k] * scale : flat[k] / scale;
  }
  return flat;
}

Value node_document(const Stage& stage, std::vector<double> chain_states,
                    const FutureCost& future) {
  Value document = {{"chain_states", std::move(chain_states)}};
  if (future.cuts.size() > 0) {
    document.add("anchors", future.cuts.anchors());
    document.add("cuts", rescaled(future.cuts.planes(), stage, Rows::planes, false));
    document.add("points", rescaled(future.cuts.points(), stage, Rows::states, false));
  }
  std::vector<double> feasibility_cuts;
  for (const Plane& feasibility_cut : future.feasibility_cuts) {
    feasibility_cuts.push_back(feasibility_cut.intercept);
    feasibility_cuts.insert(feasibility_cuts.end(), feasibility_cut.slopes.begin(),
                            feasibility_cut.slopes.end());
  }
  if (!feasibility_cuts.empty()) {
    document.add("feasibility_cuts",
                 rescaled(std::move(feasibility_cuts), stage, Rows::planes, false));
  }
  std::vector<Value> slices;
  for (const Slice& slice : future.slices) {
    std::vector<double> axes;
    for (const Axis& axis : slice.grid.axes()) {
      const double scale = scale_of(stage, axes.size() / 3);
      axes.insert(axes.end(), {axis.points.front() * scale, axis.points.back() * scale,
                               static_cast<double>(axis.points.size())});
    }
    slices.push_back({{"axes", std::move(axes)}, {"values", slice.values}});
  }
  if (!slices.empty()) document.add("tables", Value::list(std::move(slices)));
  return document;
}

// Reads the nodes of one period, with their states in the order of the stage.
class NodeReader {
 public:
  NodeReader(const StoredReader& reader, const Stage& stage, std::vector<int> places)
      : reader_(reader), stage_(stage), places_(std::move(places)) {}

  FutureCost read(const Value& node) const {
    const std::size_t dimension = places_.size();
    std::vector<double> planes = reordered(node, "cuts", Rows::planes);
    std::vector<double> points = reordered(node, "points", Rows::states);
    const std::size_t count = planes.size() / (dimension + 1);
    const double anchors = node["anchors"].number();
    reader_.require(points.size() == count * dimension && anchors >= (count > 0 ? 1 : 0) &&
                        anchors <= static_cast<double>(count),
                    "cuts");
    FutureCost future{.cuts = CutSet(static_cast<int>(dimension), static_cast<int>(anchors),
                                     std::move(planes), std::move(points))};
    const std::vector<double> feasibility_cuts = reordered(node, "feasibility_cuts", Rows::planes);
    reader_.require(feasibility_cuts.empty() || dimension > 0, "feasibility_cuts");
    for (std::size_t k = 0; k < feasibility_cuts.size(); k += dimension + 1) {
      future.feasibility_cuts.push_back(
          {feasibility_cuts[k], {&feasibility_cuts[k] + 1, &feasibility_cuts[k] + 1 + dimension}});
    }
    const Value& tables = node["tables"];
    reader_.require(count > 0 ? tables.is_null() : tables.is_list() && tables.size() > 0, "tables");
    for (std::size_t k = 0; k < tables.size(); ++k) future.slices.push_back(slice(tables.item(k)));
    return future;
  }

 private:
  std::vector<double> reordered(const Value& node, const char* key, Rows rows) const {
    const int leading = rows == Rows::planes ? 1 : 0;
    std::vector<double> flat;
    for (const auto& row : reader_.rows(node, key, leading + places_.size())) {
      flat.insert(flat.end(), row.begin(), row.begin() + leading);
      for (const int place : places_) flat.push_back(row[leading + place]);
    }
    return rescaled(std::move(flat), stage_, rows, true);
  }

  Slice slice(const Value& table) const {
    const auto ends = reader_.rows(table, "axes", 3);
    const std::vector<double> values = reader_.numbers(table, "values", false);
    reader_.require(ends.size() == places_.size() && ends.size() == stage_.states.size(), "axes");
    std::vector<double> strides = {1};
    for (const auto& own : ends) {
      reader_.require(own[2] >= 2 ? own[0] < own[1] : own[2] == 1 && own[0] == own[1], "axes");
      strides.push_back(strides.back() * std::floor(own[2]));
    }
    reader_.require(strides.back() == static_cast<double>(values.size()), "values");
    std::vector<Axis> axes;
    for (const StateSlot& slot : stage_.states) {
      const auto& own = ends[places_[axes.size()]];
      const auto counted = [&](double end) {
        return slot.range.discrete ? std::round(end / slot.range.scale) : end / slot.range.scale;
      };
      axes.push_back(Axis::grid(counted(own[0]), counted(own[1]), static_cast<int>(own[2])));
      axes.back().discrete = slot.range.discrete;
    }
    Slice slice{Grid(std::move(axes))};
    for (int point = 0; point < slice.grid.size(); ++point) {
      double stored = 0;
      for (int axis = 0; axis < std::ssize(places_); ++axis) {
        stored += slice.grid.position(point, axis) * strides[places_[axis]];
      }
      slice.values.push_back(values[static_cast<std::size_t>(stored)]);
    }
    return slice;
  }

  const StoredReader& reader_;
  const Stage& stage_;
  std::vector<int> places_;  // Of each of the stage's states among the stored ones.
};

// By the states of the chains, in the order of the process.
std::map<std::vector<double>, Value> nodes_of(const Value& period, const RandomProcess& process,
                                              const StoredReader& reader) {
  const std::vector<int> places = reader.places(period, "chains", chain_names(process));
  reader.require(period["nodes"].is_list(), "nodes");
  std::map<std::vector<double>, Value> nodes;
  for (std::size_t k = 0; k < period["nodes"].size(); ++k) {
    const Value node = period["nodes"].item(k);
    const std::vector<double> stored = reader.numbers(node, "chain_states");
    reader.require(stored.size() == places.size(), "chain_states");
    std::vector<double> states;
    for (const int place : places) states.push_back(stored[place]);
    nodes[states] = node;
  }
  return nodes;
}

}  // namespace

Value futures_document(const Stages& stages, const FutureCosts& futures) {
  std::vector<Value> periods;
  for (int index = 0; index + 1 < stages.size(); ++index) {
    std::vector<Value> nodes;
    for (int node = 0; node < stages[index].nodes(); ++node) {
      if (!stages[index].is_reached[node]) continue;
      nodes.push_back(node_document(stages[index],
                                    chain_states(stages.process(), stages[index].period, node),
                                    futures[index][node]));
    }
    periods.push_back({{"states", list_of_names(state_names(stages, index))},
                       {"chains", list_of_names(chain_names(stages.process()))},
                       {"nodes", Value::list(std::move(nodes))}});
  }
  return Value::list(std::move(periods));
}

void read_futures(const Value& periods, const Stages& stages, const StoredReader& reader,
                  FutureCosts& futures) {
  reader.require(periods.is_list() && std::ssize(periods) == stages.size() - 1, "future_cost");
  for (int index = 0; index + 1 < stages.size(); ++index) {
    const Stage& stage = stages[index];
    const Value period = periods.item(index);
    const NodeReader own(reader, stage,
                         reader.places(period, "states", state_names(stages, index)));
    auto nodes = nodes_of(period, stages.process(), reader);
    for (int node = 0; node < stage.nodes(); ++node) {
      if (!stage.is_reached[node]) continue;
      futures[index][node] = own.read(nodes[chain_states(stages.process(), stage.period, node)]);
    }
  }
}

}  // namespace netwatt
