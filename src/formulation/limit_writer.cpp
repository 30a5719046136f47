#include "formulation/limit_writer.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt {

void LimitWriter::gather(const WindowWriter& writer, const Limit& limit) {
  const WrittenWindow& window = writer.written();
  const auto row_of = [&](int t) { return limit.per == Limit::Per::period ? t : writer.end() - 1; };
  // A budget is for the run, even if a plan looks past its end.
  const auto span_of = [&](int t) {
    const bool counts = limit.per == Limit::Per::period || t < writer.assembly().system().periods;
    return counts ? limit.span(writer.time(), t) : 0;
  };
  gathered_.clear();
  next_ = 0;
  constants_.assign(window.length(), 0);
  for (const auto [series, weight] : limit.shares) {
    const OwnerSpan& span = window.owners[writer.assembly().system().device_of(series)];
    for (int i = span.first_term; i < span.end_term; ++i) {
      const SlotTerm& term = window.terms[i];
      const int t = writer.first() + term.slot - window.slot(series, writer.first());
      if (t < writer.first() || t >= writer.end()) continue;
      gathered_.push_back({row_of(t), {term.variable, weight * span_of(t) * term.coefficient}});
    }
    for (int t = writer.first(); t < writer.end(); ++t) {
      constants_[row_of(t) - writer.first()] +=
          weight * span_of(t) * window.constants[window.slot(series, t)];
    }
  }
  std::sort(gathered_.begin(), gathered_.end(), [](const RowTerm& a, const RowTerm& b) {
    return std::pair(a.period, a.term.variable) < std::pair(b.period, b.term.variable);
  });
}

Variable LimitWriter::add_total(WindowWriter& writer, int index, int period,
                                const Expression& before) {
  row_.clear();
  for (; next_ < gathered_.size() && gathered_[next_].period == period; ++next_) {
    const Term& term = gathered_[next_].term;
    if (!row_.empty() && row_.back().variable == term.variable) {
      row_.back().coefficient += term.coefficient;
    } else {
      row_.push_back(term);
    }
  }
  const Variable total = writer.variable("total", period, -unlimited, unlimited);
  row_.insert(row_.end(), before.terms().begin(), before.terms().end());
  row_.push_back({total.index, -1});
  const double known = before.constant() + constants_[period - writer.first()];
  const int row = writer.assembly().program.add_row(-known, row_, -known);
  writer.label_row("total", period);
  writer.written().limit_rows[writer.written().slot(index, period)] = row;
  return total;
}

void LimitWriter::write(WindowWriter& writer, int index) {
  const System& system = writer.assembly().system();
  const Limit& limit = system.limits[index];
  const Requirement weighted = limit.is_reserve ? Requirement{"reserve", unit::power}
                                                : Requirement{"weighted energy", unit::none};
  writer.begin_owner(Label::Kind::limit, index);
  gather(writer, limit);
  if (limit.per == Limit::Per::period) {
    for (int t = writer.first(); t < writer.end(); ++t) {
      writer.require(weighted, t, writer.values(limit.low).bound(t), add_total(writer, index, t, 0),
                     writer.values(limit.high).bound(t));
    }
  } else {
    const int last = writer.end() - 1;
    const Variable used = add_total(writer, index, last, writer.incoming({"used"}, 0));
    writer.outgoing({"used"}, used, {});
    if (writer.ends_plan()) {
      // A plan gets what is left of the budget, in proportion to the time that it covers.
      const double spent = writer.at_plan_start({"used"}, 0);
      const int from = writer.plan_first();
      const double share = system.time.hours_between(from, writer.plan_end()) /
                           system.time.hours_between(from, std::max(from + 1, system.periods));
      const auto allowance = [&](const Series& budget) {
        return Bound(share >= 1 ? budget.offset : spent + share * (budget.offset - spent),
                     budget.name);
      };
      writer.require(weighted, last, allowance(limit.low), used, allowance(limit.high));
    }
  }
  writer.end_owner();
}

}  // namespace netwatt
