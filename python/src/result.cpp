#include "netwatt/result.hpp"

#include <cmath>
#include <stdexcept>

#include "binding.hpp"
#include "netwatt/files.hpp"
#include "netwatt/report.hpp"
#include "pickling.hpp"

namespace netwatt::python {
namespace {

// The names, and the series one after another.
nb::tuple series_to_python(const Named<std::vector<double>>& series) {
  nb::list names;
  std::vector<double> all;
  all.reserve(series.empty() ? 0 : series.size() * series.begin()->value.size());
  for (const auto& [name, values] : series) {
    names.append(to_str(name));
    all.insert(all.end(), values.begin(), values.end());
  }
  return nb::make_tuple(names, to_array(std::move(all)));
}

template <class T>
nb::dict named_to_python(const Named<T>& values) {
  nb::dict dict;
  for (const auto& [name, value] : values) dict[to_str(name)] = to_python(value);
  return dict;
}

template <class Item, class Describe>
nb::list list_to_python(const std::vector<Item>& items, const Describe& as_value) {
  nb::list list;
  for (const Item& item : items) list.append(to_python(as_value(item)));
  return list;
}

Value conflict_value(const Conflict& conflict) {
  return {{"where", conflict.where},
          {"period", conflict.period},
          {"shortfall", conflict.shortfall},
          {"unit", conflict.unit},
          {"message", conflict.message}};
}

Value binding_limit_value(const BindingLimit& limit) {
  return {{"device", limit.device},
          {"parameter", limit.parameter},
          {"periods", limit.periods},
          {"worth", limit.worth}};
}

// A row for each month and line: month, device, component, cost, energy.
nb::list statement_rows(const Result& result) {
  const Statement& statement = result.statement;
  nb::list rows;
  for (std::size_t month = 0; month < statement.months.size(); ++month) {
    for (const StatementLine& line : statement.lines) {
      rows.append(nb::make_tuple(to_str(statement.months[month]), to_str(line.device),
                                 to_str(line.component), line.cost.empty() ? 0.0 : line.cost[month],
                                 line.energy.empty() ? std::nan("") : line.energy[month]));
    }
  }
  return rows;
}

// Each device's type, terminals and nets.
nb::list layout_rows(const Result& result) {
  nb::list rows;
  const auto texts = [](const std::string& text) { return text; };
  for (const DeviceLayout& device : result.devices) {
    rows.append(nb::make_tuple(to_str(device.type), list_to_python(device.terminals, texts),
                               list_to_python(device.nets, texts)));
  }
  return rows;
}

Value solver_value(const SolverReport& solver) {
  return {{"method", solver.method},
          {"iterations", solver.iterations},
          {"seconds", solver.seconds},
          {"tie_seconds", solver.tie_seconds},
          {"vector_blocks", solver.vector_blocks},
          {"gap", solver.gap ? Value(*solver.gap) : Value()}};
}

ArrayOut<Seconds> edges_between(const Timeline& time, int first, int last) {
  if (first < 0 || last > time.size()) throw std::out_of_range("there is no such period");
  std::vector<Seconds> edges;
  for (int period = first; period <= last; ++period) edges.push_back(time.start(period));
  return to_array(std::move(edges));
}

void bind_schedule(nb::class_<Result>& result) {
  result.def_ro("cost", &Result::cost)
      .def_ro("objective", &Result::objective)
      .def_ro("time", &Result::time)
      .def("power", [](const Result& r) { return series_to_python(r.power); })
      .def("price", [](const Result& r) { return series_to_python(r.price); })
      .def("state", [](const Result& r) { return series_to_python(r.state); })
      .def("payment", [](const Result& r) { return named_to_python(r.payment); })
      .def("size", [](const Result& r) { return named_to_python(r.size); })
      .def("device_cost", [](const Result& r) { return named_to_python(r.device_cost); })
      .def("layout", layout_rows)
      .def("statement", statement_rows)
      .def("limit_price", [](const Result& r) { return named_to_python(r.limit_price); })
      .def("metrics", [](const Result& r) { return named_to_python(r.metrics); })
      .def("state_unit", [](const Result& r) { return named_to_python(r.state_unit); })
      .def("spell", [](const Result& r, const std::string& unit) { return r.units.spell(unit); })
      .def("scenarios", [](const Result& r) {
        nb::list scenarios;
        for (const Scenario& each : r.scenarios) {
          scenarios.append(nb::make_tuple(to_str(each.name), each.probability, each.result));
        }
        return scenarios;
      });
}

void bind_findings(nb::class_<Result>& result) {
  result.def_prop_ro("status", [](const Result& r) { return to_str(to_string(r.status)); })
      .def_prop_ro("usable", &Result::usable)
      .def_prop_ro("message", [](const Result& r) { return to_str(r.message); })
      .def("warnings",
           [](const Result& r) {
             return list_to_python(r.warnings, [](const std::string& text) { return text; });
           })
      .def("conflicts", [](const Result& r) { return list_to_python(r.conflicts, conflict_value); })
      .def("binding_limits",
           [](const Result& r) { return list_to_python(r.binding_limits, binding_limit_value); })
      .def("solver", [](const Result& r) { return to_python(solver_value(r.solver)); })
      .def("details", [](const Result& r) { return to_python(r.details); });
}

}  // namespace

void bind_result(nb::module_& module) {
  nb::class_<Timeline>(module, "Timeline")
      .def("__len__", &Timeline::size)
      .def("edges", edges_between)
      .def_prop_ro("dated", &Timeline::dated)
      .def_prop_ro("zone", [](const Timeline& time) { return time.zone().name(); });

  nb::class_<Result> result = picklable_class<Result>(module, "Result");
  bind_schedule(result);
  bind_findings(result);
  result.def("to_json", [](const Result& r) { return to_str(to_json(r)); })
      .def("to_html", [](const Result& r) { return to_str(to_html(r)); })
      .def("to_text", [](const Result& r) { return to_str(to_text(r)); })
      .def("save", save_result, nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace netwatt::python
