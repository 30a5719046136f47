#include "policy/stage/lagged_inputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace netwatt {
namespace {

bool are_alike(const Expression& one, const Expression& other) {
  const auto a = one.terms();
  const auto b = other.terms();
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](Term x, Term y) {
    return x.variable == y.variable &&
           std::abs(x.coefficient - y.coefficient) <= 1e-9 * std::abs(x.coefficient);
  });
}

Expression row_expression(const Program& program, int row) {
  Expression sum;
  for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
    sum.add({program.column[k], program.coefficient[k]});
  }
  return sum;
}

}  // namespace

LaggedInputs::LaggedInputs(const Horizon& horizon, int period, const std::vector<StateSlot>* before)
    : process_(*horizon.process),
      period_(period),
      before_(before),
      writer_(horizon),
      reference_(process_.first_history().size()) {
  if (reference_.empty()) return;
  std::vector<double> highest = reference_;
  std::vector<double> between = reference_;
  for (const LaggedColumn& lagged : process_.lagged()) {
    reference_[lagged.first] = lagged.likely.low;
    highest[lagged.first] = lagged.likely.high;
    between[lagged.first] = 0.7 * lagged.likely.low + 0.3 * lagged.likely.high;
  }
  const StageProgram base = write_with({}, reference_);
  first_variable_ = base.held[base.held.size() - reference_.size()];
  for (const LaggedColumn& lagged : process_.lagged()) measure(lagged, base);
  const int noises = static_cast<int>(process_.noise_probabilities(period).size());
  check_prediction({}, between);
  check_prediction({process_.nodes() - 1, noises - 1}, highest);
}

StageProgram LaggedInputs::write_with(Draw draw, const std::vector<double>& history) {
  writer_.reveal(period_, process_.values(period_, draw, history));
  writer_.assemble(period_, before_);
  return writer_.linearise();
}

StageProgram LaggedInputs::write(Draw draw) {
  StageProgram stage = write_with(draw, reference_);
  if (!shifts_.empty()) insert_variables(stage.program);
  return stage;
}

void LaggedInputs::refuse(const LaggedColumn& lagged) const {
  const RandomTable& table = process_.tables()[lagged.table];
  throw InputError(table.place,
                   fmt::format("'{}.{}' is autoregressive, but the model uses it as a price or a "
                               "factor, or clips or bends it, so future cost is not convex in it",
                               table.name, table.columns[lagged.column]),
                   "Fit it with method: markov, or with lags: 0.");
}

void LaggedInputs::measure(const LaggedColumn& lagged, const StageProgram& base) {
  std::vector<double> history = reference_;
  history[lagged.first] = lagged.likely.high;
  const Program raised = write_with({}, history).program;
  if (!have_same_pattern(base.program, raised)) refuse(lagged);
  const Expression rise = Variable{first_variable_ + lagged.first} - lagged.likely.low;
  for (const Slot slot : differing_slots(base.program, raised)) {
    const double change = value_at(raised, slot) - value_at(base.program, slot);
    if (slot.kind > Slot::Kind::constant || !std::isfinite(change)) refuse(lagged);
    shifts_[slot].add(change / (lagged.likely.high - lagged.likely.low), rise);
  }
}

void LaggedInputs::check_prediction(Draw draw, const std::vector<double>& history) {
  const Program base = write_with(draw, reference_).program;
  const Program actual = write_with(draw, history).program;
  if (!have_same_pattern(base, actual)) refuse(process_.lagged().front());
  std::vector<double> x(base.variables());
  std::copy(history.begin(), history.end(), x.begin() + first_variable_);
  for (const Slot slot : differing_slots(base, actual)) shifts_.try_emplace(slot);
  for (const auto& [slot, shift] : shifts_) {
    const double expected = value_at(base, slot) + shift.at(x);
    const double size = std::abs(value_at(base, slot)) + std::abs(shift.at(x));
    if (std::abs(value_at(actual, slot) - expected) <= 1e-9 * size) continue;
    const int first = shift.is_constant() ? 0 : shift.terms()[0].variable - first_variable_;
    refuse(*std::find_if(process_.lagged().begin(), process_.lagged().end(),
                         [&](const LaggedColumn& lagged) { return lagged.first == first; }));
  }
}

// Rows keep their places, as their duals are read as prices. A bound that moves in a way of its
// own gets a new row at the end.
void LaggedInputs::insert_variables(Program& program) const {
  using Kind = Slot::Kind;
  const auto shift_of = [&](Kind kind, int index) {
    const auto found = shifts_.find({kind, index});
    return found == shifts_.end() ? Expression() : found->second;
  };
  const Program old = program;
  program.row_start = {0};
  program.column.clear();
  program.coefficient.clear();
  program.row_lower.clear();
  program.row_upper.clear();
  std::vector<std::pair<Expression, double>> ceilings;
  for (int row = 0; row < old.rows(); ++row) {
    const Expression below = shift_of(Kind::row_lower, row);
    const Expression above = shift_of(Kind::row_upper, row);
    const bool has_floor = old.row_lower[row] > -unlimited;
    const bool splits = has_floor && old.row_upper[row] < unlimited && !are_alike(below, above);
    const Expression sum = row_expression(old, row);
    program.add_row(old.row_lower[row], sum - (has_floor ? below : above),
                    splits ? unlimited : old.row_upper[row]);
    if (splits) ceilings.emplace_back(sum - above, old.row_upper[row]);
  }
  for (const auto& [sum, most] : ceilings) program.add_row(-unlimited, sum, most);
  for (const auto& [slot, shift] : shifts_) {
    const Variable x{slot.index};
    if (slot.kind == Kind::lower) {
      program.add_row(std::exchange(program.lower[x.index], -unlimited), x - shift, unlimited);
    } else if (slot.kind == Kind::upper) {
      program.add_row(-unlimited, x - shift, std::exchange(program.upper[x.index], unlimited));
    } else if (slot.kind == Kind::constant) {
      program.constant += shift.constant();
      for (const Term& term : shift.terms()) program.cost[term.variable] += term.coefficient;
    }
  }
}

}  // namespace netwatt
