// A policy as a document.

#include "policy/learned.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/text.hpp"
#include "forecast/draws.hpp"
#include "netwatt/policy.hpp"

namespace netwatt {
namespace {

// Numbers count in single precision, so that the last bits of one machine's exp or pow do not.
class Fingerprint {
 public:
  void add(std::string_view text) { state_ = state_.split(text); }
  template <class Number>
  void add(const std::vector<Number>& numbers) {
    state_ = state_.split(numbers.size());
    for (const Number number : numbers) {
      state_ = state_.split(std::bit_cast<std::uint32_t>(static_cast<float>(number) + 0.0F));
    }
  }
  std::string text() { return fmt::format("{:016x}", state_()); }

 private:
  Draws state_{0};
};

// Of all that decides what a state is worth: the programs and chances of all stages. Titles, paths,
// observed data and the settings of training are free to change.
std::string fingerprint_of(const Stages& stages) {
  Fingerprint print;
  for (const DeviceEntry& device : stages.system().devices) print.add(device.name);
  for (const Stage& stage : stages) {
    const Program& program = stage.program;
    for (const auto* numbers :
         {&program.lower, &program.upper, &program.cost, &program.coefficient, &program.row_lower,
          &program.row_upper, &stage.noise_probabilities}) {
      print.add(*numbers);
    }
    print.add(program.column);
    print.add(std::vector{program.constant});
    for (const Parabola& parabola : stage.parabolas) print.add(std::vector{parabola.weight});
    for (const auto& values : stage.values) print.add(values);
    for (const auto& row : stage.node_probabilities) print.add(row);
  }
  print.add(stages.process().first_history());
  for (const RandomTable& table : stages.process().tables()) {
    for (std::size_t season = 0; table.lags > 0 && season < table.seasons.size(); ++season) {
      for (const auto& values : table.seasons[season].values) print.add(values);
      for (const auto& weights : table.seasons[season].weights) print.add(weights);
    }
  }
  return print.text();
}

Value future_document(const FutureCost& future) {
  Value document = Value::map();
  if (future.cuts.size() > 0) {
    document.add("anchors", future.cuts.anchors());
    document.add("cuts", future.cuts.planes());
    document.add("points", future.cuts.points());
  }
  std::vector<double> walls;
  for (const Plane& wall : future.walls) {
    walls.push_back(wall.intercept);
    walls.insert(walls.end(), wall.slopes.begin(), wall.slopes.end());
  }
  if (!walls.empty()) document.add("walls", std::move(walls));
  std::vector<Value> slices;
  for (const Slice& slice : future.slices) {
    std::vector<double> axes;
    for (const Axis& axis : slice.grid.axes()) {
      axes.insert(axes.end(), {axis.points.front(), axis.points.back(),
                               static_cast<double>(axis.points.size())});
    }
    slices.push_back({{"axes", std::move(axes)}, {"values", slice.values}});
  }
  if (!slices.empty()) document.add("slices", Value::list(std::move(slices)));
  return document;
}

class DocumentReader {
 public:
  explicit DocumentReader(const Value& document) : place_(document.place()) {}

  void require(bool condition, std::string_view part) const {
    if (condition) return;
    throw InputError(place_, fmt::format("the policy is damaged: its {} cannot be read", part),
                     "Train it again with netwatt policy.");
  }

  // JSON has no infinity, so null stands for it.
  std::vector<double> numbers(const Value& parent, const char* key, bool finite = true) const {
    const Value& list = parent[key];
    require(list.is_null() || list.is_list(), key);
    std::vector<double> all(list.numbers().begin(), list.numbers().end());
    for (std::size_t k = all.size(); k < list.size(); ++k) {
      const Value item = list.item(k);
      require(item.is_number() || item.is_null(), key);
      all.push_back(item.is_null() ? unlimited : item.number());
    }
    const auto is_valid = [&](double x) { return finite ? std::isfinite(x) : x > -unlimited; };
    require(std::all_of(all.begin(), all.end(), is_valid), key);
    return all;
  }

  FutureCost future(const Value& document, const Stage& stage) const {
    const std::size_t dimension = stage.outgoing.size();
    std::vector<double> planes = numbers(document, "cuts");
    std::vector<double> points = numbers(document, "points");
    const std::size_t count = planes.size() / (dimension + 1);
    const double anchors = document["anchors"].number();
    require(planes.size() == count * (dimension + 1) && points.size() == count * dimension &&
                anchors >= (count > 0 ? 1 : 0) && anchors <= static_cast<double>(count),
            "cuts");
    FutureCost future{.cuts = CutSet(static_cast<int>(dimension), static_cast<int>(anchors),
                                     std::move(planes), std::move(points))};
    const std::vector<double> walls = numbers(document, "walls");
    require(walls.size() % (dimension + 1) == 0 && (walls.empty() || dimension > 0), "walls");
    for (std::size_t k = 0; k < walls.size(); k += dimension + 1) {
      future.walls.push_back({walls[k], {&walls[k] + 1, &walls[k] + 1 + dimension}});
    }
    const Value& slices = document["slices"];
    require(slices.is_null() || (slices.is_list() && count == 0), "slices");
    for (std::size_t k = 0; k < slices.size(); ++k) {
      future.slices.push_back(slice(slices.item(k), stage));
    }
    return future;
  }

 private:
  Slice slice(const Value& document, const Stage& stage) const {
    const std::vector<double> ends = numbers(document, "axes");
    std::vector<double> values = numbers(document, "values", false);
    require(
        ends.size() == 3 * stage.outgoing.size() && stage.states.size() == stage.outgoing.size(),
        "axes");
    std::vector<Axis> axes;
    for (const StateSlot& slot : stage.states) {
      const double* own = &ends[3 * axes.size()];
      require(own[2] >= 1 && own[2] <= static_cast<double>(values.size()) &&
                  (own[2] >= 2 ? own[0] < own[1] : own[0] == own[1]),
              "axes");
      axes.push_back(Axis::grid(own[0], own[1], static_cast<int>(own[2])));
      axes.back().discrete = slot.range.discrete;
    }
    Grid grid(std::move(axes));
    require(grid.count() == static_cast<double>(values.size()), "values");
    return {std::move(grid), std::move(values)};
  }

  Place place_;
};

}  // namespace

Learned::Learned(const Stages& stages, std::string_view method_name, const Risk& measure)
    : method(method_name),
      risk(measure),
      futures(stages.size(), std::vector<FutureCost>(stages.process().nodes())) {}

Learned::Learned(const Stages& stages, const Value& document)
    : Learned(stages, document["method"].text(),
              {document["risk"]["cvar"].number(), document["risk"]["weight"].number()}) {
  if (document["model"]["fingerprint"].text() != fingerprint_of(stages)) {
    const std::string name = document["model"]["name"].text();
    throw InputError(
        document.place(),
        fmt::format("the policy was trained for another model{}: the devices, periods, "
                    "data or random inputs differ",
                    name.empty() ? "" : ", " + quote(name)),
        "Use the model that it was trained for, or train one with netwatt policy.");
  }
  const DocumentReader reader(document);
  reader.require(document["bound"].is_number(), "bound");
  bound = document["bound"].number();
  bounds = reader.numbers(document["history"], "bound");
  costs = reader.numbers(document["history"], "cost");
  seconds = reader.numbers(document["history"], "seconds");
  reader.require(costs.size() == bounds.size() && seconds.size() == bounds.size(), "history");
  const Value& periods = document["future_cost"];
  reader.require(periods.is_list() && std::ssize(periods) == stages.size() - 1, "future_cost");
  for (int index = 0; index + 1 < stages.size(); ++index) {
    const Value nodes = periods.item(index);
    reader.require(nodes.is_list() && std::ssize(nodes) == stages[index].nodes(), "future_cost");
    for (int node = 0; node < stages[index].nodes(); ++node) {
      const FutureCost& future = futures[index][node] =
          reader.future(nodes.item(node), stages[index]);
      uses_tables = uses_tables || !future.slices.empty();
      reader.require(
          !stages[index].is_reached[node] || future.cuts.size() > 0 || !future.slices.empty(),
          "future_cost");
    }
  }
}

Value Learned::document(const Stages& stages) const {
  std::vector<Value> periods;
  for (int index = 0; index + 1 < stages.size(); ++index) {
    std::vector<Value> nodes;
    for (const FutureCost& future : futures[index]) nodes.push_back(future_document(future));
    periods.push_back(Value::list(std::move(nodes)));
  }
  std::vector<Value> states;
  for (const StateSlot& slot : stages[0].states) states.emplace_back(stages.name_of(slot));
  return {{"format", Policy::format},
          {"kind", "policy"},
          {"method", method},
          {"model", {{"name", stages.system().name}, {"fingerprint", fingerprint_of(stages)}}},
          {"risk", {{"cvar", risk.tail}, {"weight", risk.weight}}},
          {"bound", bound},
          {"history", {{"bound", bounds}, {"cost", costs}, {"seconds", seconds}}},
          {"states", Value::list(std::move(states))},
          {"future_cost", Value::list(std::move(periods))}};
}

}  // namespace netwatt
