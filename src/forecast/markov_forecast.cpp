// Forecasts from a periodic Markov chain, whose phase is the time of day or year.
//
// The values of each phase are grouped into a few levels by k-means (Lloyd, "Least squares
// quantization in PCM"). The transition matrix P(t) holds the shares of the moves that were seen
// from that phase to the next, which is its maximum-likelihood estimate. From the row vector π(now)
// that marks the level nearest to the last measurement:
//
//     π(t + 1) = π(t) P(t),    forecast(t) = π(t) · levels(t)
//
// A scenario is one path of the chain.

#include <numeric>
#include <optional>

#include "base/stored.hpp"
#include "forecast/least_squares.hpp"
#include "forecast/method.hpp"

namespace netwatt {
namespace {

using Rows = std::vector<std::vector<double>>;

void append_rows(std::vector<double>& flat, const Rows& rows) {
  for (const std::vector<double>& row : rows) flat.insert(flat.end(), row.begin(), row.end());
}

Rows split_rows(std::span<const double> flat, std::size_t length) {
  Rows rows;
  for (; !flat.empty(); flat = flat.subspan(length)) {
    rows.emplace_back(flat.data(), flat.data() + length);
  }
  return rows;
}

class MarkovForecast final : public ForecastMethod {
 public:
  using ForecastMethod::ForecastMethod;

  std::string lack(const History& past) const override {
    return covers_phases(set_.phases, past.values) ? "" : "a value for every time of day or year";
  }

  void fit(const History& past, int /*leads*/) override {
    fitted_ =
        fit_markov_chain(past.values, std::span(set_.phases.of_period).first(past.values.size()),
                         set_.phases.count, column_.settings.states);
  }

  void predict(const History& past, std::span<double> future) override {
    int t = static_cast<int>(past.values.size()) - 1;
    shares_.assign(states(), 0);
    shares_[fitted_->state_of(phase(t), past.values.back())] = 1;
    for (double& value : future) {
      const MarkovChain::Matrix& transition = fitted_->chain.transition(phase(t++));
      next_.assign(states(), 0);
      for (std::size_t from = 0; from < states(); ++from) {
        add_multiple(next_, shares_[from], transition[from].data());
      }
      shares_.swap(next_);
      value = std::inner_product(shares_.begin(), shares_.end(), fitted_->levels[phase(t)].begin(),
                                 0.0);
    }
  }

  bool draws_itself() const override { return true; }
  void draw(const History& past, const ScenarioDraw& scenario, std::span<double> future) override {
    int t = static_cast<int>(past.values.size()) - 1;
    std::size_t state = fitted_->state_of(phase(t), past.values.back());
    for (double& value : future) {
      const std::vector<double>& row = fitted_->chain.transition(phase(t++))[state];
      double left = scenario.draws.split(past.time.start(t)).uniform();
      for (state = 0; state + 1 < states() && left > row[state]; ++state) left -= row[state];
      value = fitted_->levels[phase(t)][state];
    }
  }

  void save(Value& entry) const override {
    std::vector<double> levels;
    std::vector<double> shares;
    std::vector<double> transitions;
    append_rows(levels, fitted_->levels);
    append_rows(shares, fitted_->shares);
    for (int k = 0; k < set_.phases.count; ++k)
      append_rows(transitions, fitted_->chain.transition(k));
    entry.set("levels", std::move(levels));
    entry.set("shares", std::move(shares));
    entry.set("transitions", std::move(transitions));
  }

  void restore(const Value& entry) override {
    const std::size_t count = set_.phases.count * states();
    std::vector<MarkovChain::Matrix> cycle;
    for (const std::vector<double>& matrix :
         split_rows(stored_numbers(entry, "transitions", count * states()), states() * states())) {
      cycle.push_back(split_rows(matrix, states()));
    }
    fitted_ = {MarkovChain(std::move(cycle)),
               split_rows(stored_numbers(entry, "levels", count), states()),
               split_rows(stored_numbers(entry, "shares", count), states())};
  }

 private:
  std::size_t states() const { return column_.settings.states; }
  int phase(int period) const { return set_.phases.of_period[period]; }

  std::optional<FittedChain> fitted_;
  std::vector<double> shares_;
  std::vector<double> next_;
};

}  // namespace

std::unique_ptr<ForecastMethod> make_markov(const ForecastSet& set, const ForecastColumn& column) {
  return std::make_unique<MarkovForecast>(set, column);
}

}  // namespace netwatt
