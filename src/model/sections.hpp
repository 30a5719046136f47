#pragma once

#include <string>
#include <vector>

#include "netwatt/parameters.hpp"
#include "netwatt/result.hpp"

namespace netwatt {

/// The `units` section.
struct UnitsSection {
  void declare(Parameters& parameters);
  Units units() const;
  double watts() const;

  int power = 1;
  std::string currency;
};

/// The `discount` section.
struct Discount {
  void declare(Parameters& parameters);
  /// The factor of each period, from its start.
  std::vector<double> factors(const Timeline& time) const;

  double factor = 1;
  double per_hours = 8766;
};

/// (1 − weight) × the mean + weight × the mean of the worst `tail` of outcomes.
struct Risk {
  /// Reads `worst_case`, `expected` or `{cvar, weight}`; null is the plain mean.
  static Risk read(const Value& value, const std::string& owner);
  void declare(Parameters& parameters);
  bool is_neutral() const { return weight == 0 || tail == 1; }
  double measure(const std::vector<double>& costs, const std::vector<double>& probabilities) const;

  double tail = 1;  ///< 0 is the worst case.
  double weight = 0;
};

/// The `scenarios` section. Without it there are no names.
struct ScenarioSet {
  static ScenarioSet read(const Value& section);
  void declare(Parameters& parameters);

  std::vector<std::string> names;
  std::vector<double> probabilities;
  int shared_periods = 1;
  Risk risk;

 private:
  Value written_probabilities_;
  Value written_risk_;
};

}  // namespace netwatt
