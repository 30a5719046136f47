#include "forecast/markov_chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/calendar.hpp"
#include "netwatt/error.hpp"

namespace netwatt {
namespace {

using Transitions = MarkovChain::Matrix;

double sum_of_shares(const std::vector<double>& shares) {
  return std::accumulate(shares.begin(), shares.end(), 0.0);
}

void scale_to_one(std::vector<double>& shares) {
  const double total = sum_of_shares(shares);
  for (double& share : shares) share /= total;
}

void check_probabilities(std::vector<double>& row, std::size_t states, std::string_view subject) {
  if (row.size() != states) {
    throw InputError({}, fmt::format("{} has {} values for {} states", subject, row.size(), states),
                     "Give a probability for each state.");
  }
  const bool negative = std::any_of(row.begin(), row.end(), [](double p) { return !(p >= 0); });
  if (negative || std::abs(sum_of_shares(row) - 1) > 1e-5) {
    throw InputError({}, fmt::format("{} is [{}]", subject, fmt::join(row, ", ")),
                     "Give probabilities of at least 0 that sum to 1.");
  }
  scale_to_one(row);
}

std::vector<double> one_step_on(const std::vector<double>& now, const Transitions& matrix) {
  std::vector<double> next(now.size());
  for (std::size_t from = 0; from < now.size(); ++from) {
    for (std::size_t to = 0; to < now.size(); ++to) next[to] += now[from] * matrix[from][to];
  }
  return next;
}

int nearest_level(const std::vector<double>& levels, double value) {
  const auto nearer = [&](double a, double b) { return std::abs(a - value) < std::abs(b - value); };
  return static_cast<int>(std::min_element(levels.begin(), levels.end(), nearer) - levels.begin());
}

// Lloyd's method, from the quantiles of the distinct values. Each level ends as the mean of the
// values nearest to it, so the levels keep the series' mean.
std::vector<double> fit_levels(std::vector<double> values, int states) {
  std::sort(values.begin(), values.end());
  std::vector<double> levels = values;
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  if (std::ssize(levels) > states) {
    const std::size_t distinct = levels.size();
    for (int k = 0; k < states; ++k) levels[k] = levels[(2 * k + 1) * distinct / (2 * states)];
    levels.resize(states);
  }
  constexpr int most_rounds = 200;
  std::vector<double> before;
  for (int round = 0; round < most_rounds && levels != before; ++round) {
    before = std::exchange(levels, {});
    auto first = values.begin();
    for (std::size_t k = 0; k < before.size(); ++k) {
      const auto end = k + 1 == before.size()
                           ? values.end()
                           : std::upper_bound(first, values.end(), (before[k] + before[k + 1]) / 2);
      if (end == first) continue;
      levels.push_back(std::accumulate(first, end, 0.0) / static_cast<double>(end - first));
      first = end;
    }
  }
  levels.resize(states, levels.back());
  return levels;
}

}  // namespace

MarkovChain::MarkovChain(std::vector<Matrix> cycle) : cycle_(std::move(cycle)) {
  if (cycle_.empty() || cycle_.front().empty()) {
    throw InputError({}, "a Markov chain has no states", "Give at least one transition matrix.");
  }
  for (Matrix& matrix : cycle_) {
    if (std::ssize(matrix) != states()) {
      throw InputError(
          {}, fmt::format("a transition matrix has {} rows for {} states", matrix.size(), states()),
          "Give a row for each state.");
    }
    for (std::size_t from = 0; from < matrix.size(); ++from) {
      check_probabilities(matrix[from], matrix.size(), fmt::format("transition row {}", from));
    }
  }
}

MarkovChain MarkovChain::joint(const MarkovChain& first, const MarkovChain& second) {
  std::vector<Matrix> cycle(std::lcm(first.phases(), second.phases()));
  for (int step = 0; step < std::ssize(cycle); ++step) {
    for (const auto& one : first.transition(step)) {
      for (const auto& other : second.transition(step)) {
        std::vector<double>& row = cycle[step].emplace_back();
        for (const double p : one) {
          for (const double q : other) row.push_back(p * q);
        }
      }
    }
  }
  return MarkovChain(std::move(cycle));
}

std::vector<double> MarkovChain::distribution(std::vector<double> start, int steps,
                                              int first) const {
  if (steps < 0 || first < 0) {
    throw InputError({}, "a Markov chain was asked for a negative step", "Count steps from 0.");
  }
  check_probabilities(start, states(), "the distribution at the start");
  for (int step = 0; step < steps; ++step) {
    start = one_step_on(start, transition(first % phases() + step));
  }
  return start;
}

// With C the moves over one cycle, (I + C) / 2 has the same stationary distributions and no
// period, so squaring it converges even where C itself oscillates.
std::vector<double> MarkovChain::stationary(int phase) const {
  Matrix limit;
  for (int from = 0; from < states(); ++from) {
    std::vector<double> certain(states());
    certain[from] = 1;
    limit.push_back(distribution(certain, phases(), phase));
    limit[from][from] += 1;
    scale_to_one(limit[from]);
  }
  constexpr int squarings = 64;
  for (int round = 0; round < squarings; ++round) {
    const Matrix before = limit;
    for (auto& row : limit) scale_to_one(row = one_step_on(row, before));
  }
  const auto close = [](double a, double b) { return std::abs(a - b) <= 1e-9; };
  for (const auto& row : limit) {
    if (!std::equal(row.begin(), row.end(), limit.front().begin(), close)) {
      throw InputError({}, "the Markov chain's long run depends on where it starts",
                       "Ask for the distribution many steps after a given start.");
    }
  }
  return limit.front();
}

int FittedChain::state_of(int phase, double value) const {
  return nearest_level(levels[phase], value);
}

FittedChain fit_markov_chain(std::span<const double> history, std::span<const int> phase_of_row,
                             int phases, int states) {
  const auto is_phase = [&](int phase) { return phase >= 0 && phase < phases; };
  if (states < 1 || phases < 1 || history.size() != phase_of_row.size() ||
      !std::all_of(phase_of_row.begin(), phase_of_row.end(), is_phase)) {
    throw InputError({}, "a Markov chain cannot be fitted to these sizes",
                     "Ask for at least one state, and give each row a phase from 0 to phases - 1.");
  }
  std::vector<std::vector<double>> levels(phases);
  for (std::size_t row = 0; row < history.size(); ++row) {
    if (std::isfinite(history[row])) levels[phase_of_row[row]].push_back(history[row]);
  }
  for (int phase = 0; phase < phases; ++phase) {
    if (levels[phase].empty()) {
      throw InputError({}, fmt::format("the history has no value in phase {} of {}", phase, phases),
                       "Give history that covers every time of the day, or of the year.");
    }
    levels[phase] = fit_levels(std::move(levels[phase]), states);
  }

  std::vector shares(phases, std::vector<double>(states));
  std::vector moves(phases, Transitions(states, std::vector<double>(states)));
  int before = -1;
  for (std::size_t row = 0; row < history.size(); ++row) {
    const int phase = phase_of_row[row];
    const int state = std::isfinite(history[row]) ? nearest_level(levels[phase], history[row]) : -1;
    if (state >= 0) ++shares[phase][state];
    if (state >= 0 && before >= 0 && (phase_of_row[row - 1] + 1) % phases == phase) {
      ++moves[phase_of_row[row - 1]][before][state];
    }
    before = state;
  }
  for (auto& seen : shares) scale_to_one(seen);
  for (int phase = 0; phase < phases; ++phase) {
    for (auto& row : moves[phase]) {
      if (sum_of_shares(row) == 0) row = shares[(phase + 1) % phases];
      scale_to_one(row);
    }
  }
  return {MarkovChain(std::move(moves)), std::move(levels), std::move(shares)};
}

Phases phases_of(const Timeline& time) {
  constexpr int weeks = 52;
  const Seconds length = time.end(0) - time.start(0);
  const Duration step = step_of_length(length);
  const bool is_daily = step.days == 0 && step.months == 0 && seconds_per_day % length == 0;
  Phases phases{.of_period = std::vector<int>(time.size())};
  if (is_daily) phases.count = static_cast<int>(seconds_per_day / length);
  if (step.days == 7) phases.count = weeks;
  if (step.months > 0 && 12 % step.months == 0) phases.count = 12 / step.months;
  for (int t = 0; t < time.size() && phases.count > 1; ++t) {
    const Seconds reading = time.zone().clock(time.start(t));
    const Date date = date_of(reading);
    if (is_daily) {
      phases.of_period[t] = static_cast<int>(time_of_day(reading) / length);
    } else if (step.months > 0) {
      phases.of_period[t] = (date.month - 1) / step.months;
    } else {
      const Seconds into_year = reading - midnight_of({date.year, 1, 1}).value_or(reading);
      phases.of_period[t] = std::min(weeks - 1, static_cast<int>(into_year / seconds_per_day / 7));
    }
  }
  return phases;
}

}  // namespace netwatt
