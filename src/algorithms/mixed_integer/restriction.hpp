#pragma once

#include <vector>

#include "program/program.hpp"
#include "program/solution.hpp"

namespace netwatt {

/// Narrows the bounds of a program's variables for as long as it lives.
class Restriction {
 public:
  explicit Restriction(Program& program) : program_(program) {}
  Restriction(const Restriction&) = delete;
  Restriction& operator=(const Restriction&) = delete;
  ~Restriction() {
    for (auto each = saved_.rbegin(); each != saved_.rend(); ++each) {
      program_.lower[each->variable] = each->lower;
      program_.upper[each->variable] = each->upper;
    }
  }

  void narrow(int variable, double lower, double upper) {
    saved_.push_back({variable, program_.lower[variable], program_.upper[variable]});
    program_.lower[variable] = lower;
    program_.upper[variable] = upper;
  }
  void fix(int variable, double value) { narrow(variable, value, value); }

  /// Clears the reduced costs of the fixed variables, which are no prices of the model's limits.
  void hide_from(Solution& solution) const {
    if (solution.reduced_cost.empty()) return;
    for (const Saved& each : saved_) {
      const int j = each.variable;
      if (program_.lower[j] == program_.upper[j]) solution.reduced_cost[j] = 0;
    }
  }

 private:
  struct Saved {
    int variable;
    double lower;
    double upper;
  };

  Program& program_;
  std::vector<Saved> saved_;
};

}  // namespace netwatt
