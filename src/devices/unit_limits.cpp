#include "devices/unit_limits.hpp"

#include <algorithm>

#include "devices/common.hpp"

namespace netwatt {
namespace {

constexpr int longest_trajectory = 12;  // In periods; further terms add density and little else.

bool has_same_terms(const Expression& one, const Expression& other) {
  return std::ranges::equal(one.terms(), other.terms(), [](Term a, Term b) {
    return a.variable == b.variable && a.coefficient == b.coefficient;
  });
}

}  // namespace

UnitLimits::UnitLimits(Window& window, const UnitRatings& ratings, const Commitment& commitment)
    : w_(window),
      ratings_(ratings),
      commitment_(commitment),
      modes_(commitment.write(window)),
      is_steady_(ratings.power_min.is_constant() && ratings.power_max.is_constant()) {}

std::vector<UnitLimits::Cut> UnitLimits::start_cuts(int t, double level, bool follows_ramp) const {
  const int earliest =
      follows_ramp && is_steady_ ? std::max(w_.first(), t - longest_trajectory) : t;
  std::vector<Cut> cuts;
  double climbed = 0;
  for (int s = t; s >= earliest && commitment_.outlasts(w_.time(), s, t); --s) {
    const double depth =
        level - ratings_.ramps.start_limit(w_, s, w_.values(ratings_.power_min).bound(s).least()) -
        climbed;
    if (!(depth > 0)) break;
    cuts.push_back({s, depth});
    climbed += ratings_.ramps.up().value * w_.hours(s);
  }
  return cuts;
}

std::vector<UnitLimits::Cut> UnitLimits::stop_cuts(int t, double level, bool with_reserve) const {
  const int end =
      std::min(w_.end(), t + 1 + (is_steady_ && !with_reserve ? longest_trajectory : 1));
  std::vector<Cut> cuts;
  double descended = 0;
  for (int s = t + 1; s < end && commitment_.outlasts(w_.time(), t + 1, s); ++s) {
    const double depth = level - ratings_.ramps.stop_limit(w_, s, with_reserve) - descended;
    if (!(depth > 0)) break;
    cuts.push_back({s, depth});
    descended += ratings_.ramps.down().value * w_.hours(s);
  }
  return cuts;
}

// One ceiling takes as many starts as it can, and another as many stops. If a run can last a single
// period, each has only what the other event cuts beyond its own.
std::vector<Expression> UnitLimits::combine(int t, double level, std::span<const Cut> starts,
                                            std::span<const Cut> stops) const {
  const auto ceiling = [&](std::size_t start_count, std::size_t stop_count) {
    Expression sum = level * on(t);
    for (const Cut& cut : starts.first(start_count)) sum.add(-cut.depth, mode(cut.period).start);
    for (const Cut& cut : stops.first(stop_count)) sum.add(-cut.depth, mode(cut.period).stop);
    return sum;
  };
  const auto exclude_each_other = [&](std::size_t start_count, std::size_t stop_count) {
    return commitment_.outlasts(w_.time(), starts[start_count - 1].period,
                                stops[stop_count - 1].period);
  };
  if (starts.empty() || stops.empty() || exclude_each_other(starts.size(), stops.size())) {
    return {ceiling(starts.size(), stops.size())};
  }
  if (!exclude_each_other(1, 1)) {
    const double difference = stops[0].depth - starts[0].depth;
    std::vector<Expression> both{ceiling(1, 0), ceiling(0, 1)};
    if (difference > 0) both[0].add(-difference, mode(t + 1).stop);
    if (difference < 0) both[1].add(difference, mode(t).start);
    return both;
  }
  std::vector<Expression> both;
  for (const bool starts_lead : {true, false}) {
    std::size_t start_count = 1;
    std::size_t stop_count = 1;
    for (const bool of_starts : {starts_lead, !starts_lead}) {
      while (of_starts && start_count < starts.size() &&
             exclude_each_other(start_count + 1, stop_count)) {
        ++start_count;
      }
      while (!of_starts && stop_count < stops.size() &&
             exclude_each_other(start_count, stop_count + 1)) {
        ++stop_count;
      }
    }
    both.push_back(ceiling(start_count, stop_count));
  }
  if (has_same_terms(both[0], both[1])) both.pop_back();
  return both;
}

std::vector<Expression> UnitLimits::ceilings(int t, double level) const {
  return combine(t, level, start_cuts(t, level, true), stop_cuts(t, level, false));
}

void UnitLimits::write_range(int t, Variable output, const Expression& reserve) const {
  const Bound capacity = w_.values(ratings_.power_max).bound(t);
  if (capacity.is_size()) w_.constrain("capacity", t, -unlimited, output + reserve, capacity);
  const double most = capacity.most();
  w_.constrain("floor", t, {0, "power_min"},
               output - floor_while_on(w_, w_.values(ratings_.power_min).bound(t), on(t)),
               unlimited);
  std::vector<Expression> with_reserve;
  if (!reserve.is_constant()) {
    const bool shares = ratings_.reserve_shares_ramp;
    with_reserve = combine(t, most, start_cuts(t, most, shares),
                           shares ? stop_cuts(t, most, true) : std::vector<Cut>());
  }
  for (const Expression& ceiling : with_reserve) {
    w_.constrain("ceiling", t, -unlimited, output + reserve - ceiling, {0, "power_max"});
  }
  for (const Expression& ceiling : ceilings(t, most)) {
    const auto is_same = [&](const Expression& other) { return has_same_terms(ceiling, other); };
    if (std::ranges::any_of(with_reserve, is_same)) continue;
    w_.constrain("ceiling", t, -unlimited, output - ceiling, {0, "power_max"});
  }
}

// Within a window the ceilings keep the limits of starts and stops, so a ramp beyond the whole
// range needs no row. One that just spans it keeps its row, so that loosening a limit can be
// valued.
void UnitLimits::write_ramps(int t, const Expression& before, Variable output,
                             const Expression& reserve) const {
  const Ramps& ramps = ratings_.ramps;
  const Values least = w_.values(ratings_.power_min);
  const bool is_first = t == w_.first();
  const auto can_bind = [&](double ramp) {
    return is_first || !is_steady_ ||
           ramp * w_.hours(t) < 1.01 * (ratings_.power_max.offset - least[t]);
  };
  const UnitMode& now = mode(t);
  if (ramps.up().value < unlimited && can_bind(ramps.up().value)) {
    Expression rise = output - before;
    if (ratings_.reserve_shares_ramp) rise += reserve;
    if (!is_first) rise.add(least[t - 1], now.stop);
    ramps.write_rise(w_, t, rise, now, least[t]);
  }
  if (can_bind(ramps.down().value))
    ramps.write_fall(w_, t, before - output + least[t] * now.start, now);
}

void UnitLimits::write_first_stop(const Expression& raised_before) const {
  const int t = w_.first();
  const double highest = ratings_.ramps.highest();
  const double depth = highest - ratings_.ramps.stop_limit(w_, t, true);
  if (!(depth > 0)) return;
  w_.require({"output and reserve before a stop", unit::power, true}, t, -unlimited,
             raised_before + depth * mode(t).stop - highest, {0, "shutdown_max"});
}

}  // namespace netwatt
