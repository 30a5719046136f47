#include "planning/size_study.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/tidy.hpp"
#include "planning/central.hpp"

namespace netwatt {
namespace {

constexpr double flatness_share = 0.2;

struct SizedCost {
  Outcome outcome = Outcome::infeasible;
  double cost = 0;
  double objective = 0;
};

class SizeStudy {
 public:
  SizeStudy(const Model& model, const System& system, const OptimiserSettings& settings,
            const Result& result)
      : model_(model),
        system_(system),
        sizes_(system.sizes.all),
        settings_(settings),
        result_(result),
        years_(system.time.hours_between(0, system.periods) / hours_of_sizing_year) {
    settings_.settle_ties = false;
    settings_.progress = nullptr;
    for (const Size& size : sizes_) chosen_.push_back(result.size[size.name]);
  }

  Value findings() {
    const Stopwatch watch;
    const SizeStudyKind kind = kind_of_study();
    Value found{{"years", tidy(years_)},
                {"yearly_cost", sum_of([](const Size& s, double x) { return s.yearly_cost(x); })}};
    const double of_existing =
        sum_of([&](const Size& size, double) { return years_ * size.yearly_cost(size.existing); });
    if (of_existing != 0) found.add("cost_of_existing", of_existing);
    if (kind != SizeStudyKind::none) add_saving(found);
    if (kind == SizeStudyKind::together) {
      Value together{{"share", flatness_share}};
      add_flatness(nullptr, together);
      if (together.size() > 1) found.add("together", std::move(together));
    }
    Value each = Value::map();
    for (const Size& size : sizes_) {
      Value entry = describe(size);
      if (kind == SizeStudyKind::each) add_flatness(&size, entry);
      each.add(size.name, std::move(entry));
    }
    found.add("sizes", std::move(each));
    found.add("seconds", watch.seconds());
    return found;
  }

 private:
  // Each size takes two more solves. The effort is counted, not timed, to be repeatable.
  SizeStudyKind kind_of_study() const {
    constexpr double most_effort = 1e5;
    constexpr int few_sizes = 3;
    constexpr int most_sizes = 10;
    if (system_.size_study != SizeStudyKind::automatic) return system_.size_study;
    const auto open = std::ranges::count_if(sizes_, [](const Size& s) { return !s.is_fixed(); });
    const double effort = static_cast<double>(open) * system_.periods *
                          static_cast<double>(system_.terminals.size()) *
                          std::max(1.0, static_cast<double>(system_.scenarios.names.size()));
    const bool is_cheap = open <= few_sizes || (open <= most_sizes && effort <= most_effort);
    return is_cheap ? SizeStudyKind::each : SizeStudyKind::together;
  }

  template <class Part>
  double sum_of(const Part& part) const {
    double sum = 0;
    for (const Size& size : sizes_) sum += part(size, chosen_[size.index]);
    return tidy(sum);
  }

  Value describe(const Size& size) const {
    const double amount = chosen_[size.index];
    Value entry{{"unit", system_.units.spell(size.unit)},
                {"yearly_cost", tidy(size.yearly_cost(amount))}};
    if (size.capital != 0) entry.add("capital", tidy(size.capital * added(size, amount)));
    if (size.is_fixed()) {
      entry.add("held_by", "fixed");
    } else if (amount >= size.max * (1 - 1e-7)) {
      entry.add("held_by", "max");
    } else if (size.min > 0 && amount <= size.min * (1 + 1e-7)) {
      entry.add("held_by", "min");
    }
    return entry;
  }

  static double added(const Size& size, double amount) {
    return std::max(0.0, amount - size.existing);
  }

  void add_saving(Value& found) const {
    std::vector<double> existing;
    for (const Size& size : sizes_) existing.push_back(size.existing);
    const SizedCost nothing =
        existing == chosen_ ? SizedCost{Outcome::optimal, result_.cost} : cost_with(existing);
    if (nothing.outcome == Outcome::infeasible) found.add("cost_without", Value());
    if (nothing.outcome != Outcome::optimal) return;
    const double saving = difference(nothing.cost, result_.cost);
    found.add("cost_without", tidy(nothing.cost));
    found.add("saving", tidy(saving));
    found.add("yearly_saving", tidy(saving / years_));
    const double capital = sum_of([](const Size& s, double x) { return s.capital * added(s, x); });
    const double annuity = sum_of([](const Size& s, double x) { return s.annuity * added(s, x); });
    if (capital <= 0) return;
    const double income = saving / years_ + annuity;
    found.add("capital", capital);
    found.add("payback_years", income > 0 ? Value(to_digits(capital / income, 6)) : Value());
  }

  static double difference(double one, double other) {
    return std::abs(one - other) <= 1e-7 * std::abs(other) ? 0 : one - other;
  }

  // Only the digits that the solves' tolerance leaves.
  double yearly_extra(double extra) const {
    const double noise = 1e-7 * std::abs(result_.cost);
    const double digits = noise > 0 && extra != 0 ? std::log10(std::abs(extra) / noise) : 6;
    return to_digits(extra / years_, static_cast<int>(std::clamp(digits, 1.0, 6.0)));
  }

  // A size in steps moves by at least one step.
  static double moved(const Size& size, double amount, int direction) {
    double change = flatness_share * amount;
    if (size.step > 0) change = size.step * std::max(1.0, std::round(change / size.step));
    return std::clamp(amount + direction * change, size.min, size.max);
  }

  bool keeps_limits(const std::vector<double>& amounts) const {
    return std::ranges::all_of(system_.sizes.limits, [&](const SizeLimit& limit) {
      double sum = 0;
      for (const auto [index, weight] : limit.weights) sum += weight * amounts[index];
      const double noise = 1e-6 * std::abs(sum);
      return sum >= limit.min - noise && sum <= limit.max + noise;
    });
  }

  // For `only` one size, or else for all together.
  void add_flatness(const Size* only, Value& entry) const {
    for (const int direction : {-1, 1}) {
      std::vector<double> amounts = chosen_;
      bool has_moved = false;
      for (const Size& size : sizes_) {
        double& amount = amounts[size.index];
        const double other =
            only == nullptr || only == &size ? moved(size, amount, direction) : amount;
        const bool moves = std::abs(other - amount) > 1e-6 * amount;
        has_moved = has_moved || moves;
        // A size that just serves must not fall short by the solver's tolerance.
        amount = moves ? other : size.is_fixed() ? amount : amount * (1 + 3e-8);
      }
      if (!has_moved || !keeps_limits(amounts)) continue;
      const SizedCost other = cost_with(amounts);
      if (other.outcome != Outcome::optimal && other.outcome != Outcome::infeasible) continue;
      const double extra = difference(other.objective, result_.objective.value_or(result_.cost));
      Value side = Value::map();
      if (only != nullptr) side.add("size", tidy(amounts[only->index]));
      side.add("extra_yearly_cost",
               other.outcome == Outcome::optimal ? Value(yearly_extra(extra)) : Value());
      entry.add(direction < 0 ? "smaller" : "larger", std::move(side));
    }
  }

  // The outcome is optimal for any usable plan.
  SizedCost cost_with(const std::vector<double>& amounts) const {
    if (settings_.convex.deadline.reached()) return {Outcome::stopped};
    Value fixed = Value::map();
    for (const Size& size : sizes_) fixed.add(size.name, amounts[size.index]);
    Model model = model_;
    model.set("fixed_sizes", std::move(fixed));
    try {
      System system = read_system(model);
      load_inputs(system);
      return cost_of_plan(system);
    } catch (const InputError&) {
      return {};  // A device refuses so small a size, as for an energy_final that it cannot hold.
    }
  }

  SizedCost cost_of_plan(const System& system) const {
    const WholePlan plan(system);
    PlanRequest request = plan.request();
    request.labels = false;
    Planner planner(system);
    planner.assemble(request);
    const Solution& solution = planner.solve(settings_);
    if (!solution.usable()) return {solution.outcome};
    std::vector<double> costs;
    std::vector<double> probabilities;
    Schedule schedule;
    for (int s = 0; s < std::ssize(request.futures); ++s) {
      planner.read(s, schedule);
      costs.push_back(schedule.cost());
      probabilities.push_back(request.futures[s].probability);
    }
    return {Outcome::optimal,
            std::inner_product(costs.begin(), costs.end(), probabilities.begin(), 0.0),
            request.risk.measure(costs, probabilities)};
  }

  const Model& model_;
  const System& system_;
  const std::deque<Size>& sizes_;
  OptimiserSettings settings_;
  const Result& result_;
  double years_;
  std::vector<double> chosen_;
};

}  // namespace

void study_sizes(const Model& model, const System& system, const OptimiserSettings& settings,
                 Result& result) {
  if (system.sizes.all.empty() || !result.usable()) return;
  result.details.set("sizing", SizeStudy(model, system, settings, result).findings());
}

}  // namespace netwatt
