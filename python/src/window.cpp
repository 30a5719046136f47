// The classes Expression and Window.

#include <cmath>

#include "guarded_window.hpp"

namespace netwatt::python {
namespace {

using namespace nb::literals;

OwnedExpression combined(double weight, const OwnedExpression& a, double other_weight,
                         const OwnedExpression& b) {
  if (!a.expression.is_constant() && !b.expression.is_constant() && a.window != b.window) {
    throw InputError({}, "a sum has variables of two windows",
                     "Pass states on with outgoing and incoming.");
  }
  Expression sum = weight * a.expression;
  return {sum.add(other_weight, b.expression), a.expression.is_constant() ? b.window : a.window};
}

template <int weight, int other_weight>
void bind_sum(nb::class_<OwnedExpression>& type, const char* name) {
  using Owned = const OwnedExpression&;
  type.def(
      name, [](Owned a, Owned b) { return combined(weight, a, other_weight, b); },
      nb::is_operator());
  type.def(
      name, [](Owned a, double b) { return combined(weight, a, other_weight, {b}); },
      nb::is_operator());
}

void bind_expression(nb::module_& module) {
  nb::class_<OwnedExpression> type(module, "Expression",
                                   "A number plus a weighted sum of variables.");
  bind_sum<1, 1>(type, "__add__");
  bind_sum<1, 1>(type, "__radd__");
  bind_sum<1, -1>(type, "__sub__");
  bind_sum<-1, 1>(type, "__rsub__");
  const auto times = [](const OwnedExpression& a, double b) { return combined(b, a, 0, {}); };
  const auto over = [](const OwnedExpression& a, double b) { return combined(1 / b, a, 0, {}); };
  type.def("__mul__", times, nb::is_operator())
      .def("__rmul__", times, nb::is_operator())
      .def("__truediv__", over, nb::is_operator())
      .def("__neg__", [](const OwnedExpression& a) { return combined(-1, a, 0, {}); });
  // Either would quietly decide a branch that only the optimiser can.
  const auto undecided = [](nb::handle, const nb::args&) -> bool {
    throw nb::type_error("an expression has no value yet; state conditions with Window.constrain");
  };
  type.def("__bool__", undecided).def("__eq__", undecided);
}

using Guard = const GuardedWindow&;
using Text = const std::string&;

// Converting an argument can run Python code, and so let the window close. Each function therefore
// converts first, and only then opens the window.
struct Row {
  Row(Guard w, int t, nb::handle lowest, nb::handle sum, nb::handle highest)
      : period(w.period(t)),
        low(w.low(lowest, t)),
        value(w.expression(sum)),
        high(w.high(highest, t)) {}

  int period;
  Bound low;
  Expression value;
  Bound high;
};

void add_constraint(Guard w, Text name, int t, nb::handle low, nb::handle sum, nb::handle high) {
  const Row row(w, t, low, sum, high);
  w.open().constrain(lasting(name), t, row.low, row.value, row.high);
}

void add_requirement(Guard w, Text quantity, Text unit, int t, nb::handle low, nb::handle sum,
                     nb::handle high) {
  const Row row(w, t, low, sum, high);
  w.open().require({lasting(quantity), lasting(unit)}, t, row.low, row.value, row.high);
}

void add_equation(Guard w, Text name, int t, nb::handle left, nb::handle right) {
  const Expression difference = w.expression(left) - w.expression(right);
  w.open().equate(lasting(name), w.period(t), difference, 0);
}

OwnedExpression add_variable(Guard w, Text name, int t, nb::handle low, nb::handle high) {
  const Row row(w, t, low, nb::float_(0.0), high);
  return w.own(w.open().variable(lasting(name), t, row.low, row.high));
}

OwnedExpression add_maximum(Guard w, Text name, int t, const nb::args& given) {
  std::vector<Expression> candidates;
  for (const nb::handle each : given) candidates.push_back(w.expression(each));
  if (candidates.empty()) w.refuse("maximum needs at least one expression");
  const Variable largest = w.open().maximum(lasting(name), w.period(t), candidates[0]);
  for (std::size_t i = 1; i < candidates.size(); ++i) w.open().cover(largest, t, candidates[i]);
  return w.own(largest);
}

double convex_factor(Guard w, double factor) {
  if (factor < 0) w.refuse("the factor of a square is negative, so the model is not convex");
  return w.expression(nb::float_(factor)).constant();
}

void add_quadratic_cost(Guard w, int t, double factor, nb::handle given,
                        const std::string& component) {
  const Expression sum = w.expression(given);
  w.open().quadratic_cost(w.period(t), convex_factor(w, factor), sum, lasting(component));
}

OwnedExpression add_quadratic_loss(Guard w, int t, double factor, nb::handle given) {
  const Expression sum = w.expression(given);
  if (convex_factor(w, factor) == 0) return {};
  return w.own(w.open().quadratic_loss(w.period(t), factor, sum));
}

void add_exclusion(Guard w, int t, nb::handle one, nb::handle other) {
  const Variable first = w.variable(one);
  const Variable second = w.variable(other);
  if (first.index == second.index) w.refuse("exclude needs two different variables");
  w.open().exclude(w.period(t), first, second);
}

void add_cost(Guard w, int t, nb::handle given, const std::string& component) {
  const Expression money = w.expression(given);
  w.open().cost(w.period(t), money, lasting(component));
}

void set_power(GuardedWindow& w, int t, nb::handle given, int terminal) {
  const Expression power = w.expression(given);
  w.claim(terminal, t, true);
  w.open().power(terminal, t, power);
}

void set_report(GuardedWindow& w, const OwnedReport& series, int t, nb::handle given) {
  const Expression value = w.expression(given);
  w.claim(w.report(series).index, t, false);
  w.open().report(series.report, t, value);
}

OwnedExpression take_incoming(Guard w, Text name, double initial) {
  const double start = w.expression(nb::float_(initial)).constant();
  return w.own(w.open().incoming({lasting(name)}, start));
}

void set_outgoing(Guard w, Text name, nb::handle given, nb::handle low, nb::handle high,
                  bool discrete, double terminal_cost) {
  const Row row(w, w.open().end() - 1, low, given, high);
  const double per_unit = w.expression(nb::float_(terminal_cost)).constant();
  w.open().outgoing({lasting(name)}, row.value, {row.low.least(), row.high.most(), discrete});
  w.open().terminal_cost({lasting(name)}, per_unit);
}

void bind_questions(nb::class_<GuardedWindow>& type) {
  type.def_prop_ro(
          "periods",
          [](Guard w) { return nb::handle(&PyRange_Type)(w.open().first(), w.open().end()); })
      .def_prop_ro("ends_plan", [](Guard w) { return w.open().ends_plan(); })
      .def(
          "hours", [](Guard w, int t) { return w.open().hours(w.period(t)); }, "period"_a)
      .def(
          "amount",
          [](Guard w, const OwnedSeries& series, int t) {
            return w.own(w.open().amount(w.capacity(series, t)));
          },
          "series"_a, "period"_a)
      .def("value", &GuardedWindow::value, "series"_a, "period"_a);
}

void bind_statements(nb::class_<GuardedWindow>& type) {
  type.def("variable", add_variable, "name"_a, "period"_a, "low"_a = -unlimited,
           "high"_a = unlimited)
      .def(
          "binary",
          [](Guard w, Text name, int t) {
            return w.own(w.open().binary(lasting(name), w.period(t)));
          },
          "name"_a, "period"_a)
      .def("maximum", add_maximum)
      .def("constrain", add_constraint, "name"_a, "period"_a, "low"_a, "expression"_a, "high"_a)
      .def("equate", add_equation, "name"_a, "period"_a, "left"_a, "right"_a)
      .def("require", add_requirement, "quantity"_a, "unit"_a, "period"_a, "low"_a, "expression"_a,
           "high"_a)
      .def("exclude", add_exclusion, "period"_a, "one"_a, "other"_a)
      .def("quadratic_loss", add_quadratic_loss, "period"_a, "factor"_a, "expression"_a)
      .def("cost", add_cost, "period"_a, "money"_a, "component"_a = default_component)
      .def("quadratic_cost", add_quadratic_cost, "period"_a, "factor"_a, "expression"_a,
           "component"_a = default_component)
      .def("power", set_power, "period"_a, "expression"_a, "terminal"_a = 0)
      .def("report", set_report, "series"_a, "period"_a, "expression"_a)
      .def(
          "warn", [](Guard w, Text message) { w.open().warn(message); }, "message"_a)
      .def("incoming", take_incoming, "name"_a, "initial"_a)
      .def("outgoing", set_outgoing, "name"_a, "expression"_a, "low"_a = -unlimited,
           "high"_a = unlimited, "discrete"_a = false, "terminal_cost"_a = 0.0);
}

}  // namespace

void bind_window(nb::module_& module) {
  bind_expression(module);
  const nb::class_<OwnedSeries> series(module, "Series", "Read it with Window.value.");
  const nb::class_<OwnedReport> report(module, "Report", "Fill it with Window.report.");
  nb::class_<GuardedWindow> type(module, "Window", "What a device writes its mathematics into.");
  bind_questions(type);
  bind_statements(type);
}

}  // namespace netwatt::python
