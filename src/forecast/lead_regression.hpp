#pragma once

#include <span>
#include <vector>

namespace netwatt {

/// A linear regression for each lead time, y ≈ β(lead) · z, that learns as data arrive:
///
///     minimise  Σ weight × (y − β · z)²  +  n₀ Σ_i mean(z_i²) × (β_i − prior_i)²
///
/// Old samples fade (exponentially weighted least squares). The second term is a ridge that counts
/// as n₀ samples, so β is the prior without data and leaves it as they come. Only a few leads, the
/// knots, are fitted, and β is linear between them. Hastie, Tibshirani and Friedman, "The Elements
/// of Statistical Learning", on ridge regression.
class LeadRegression {
 public:
  /// The knots reach at least to `leads`. Every prior is 0.
  LeadRegression(int features, int leads);

  const std::vector<int>& knots() const { return knots_; }
  void set_prior(std::size_t knot, int feature, double value) {
    fits_[knot].prior[feature] = value;
  }
  void add(std::size_t knot, std::span<const double> features, double target);
  /// Multiplies the weights of all samples so far.
  void fade(double kept);
  /// Brings `predict` up to date.
  void solve();
  double predict(int lead, std::span<const double> features) const;

 private:
  struct Fit {
    std::vector<double> prior;
    std::vector<double> gram;  // Of the features and then the target.
    double samples = 0;
  };

  std::vector<double> weights_of(const Fit& fit) const;

  int features_;
  std::vector<int> knots_;
  std::vector<Fit> fits_;
  std::vector<double> weights_;  // By lead from 1, then feature.
  std::vector<double> row_;
};

}  // namespace netwatt
