#pragma once

#include <vector>

#include "policy/random/random_process.hpp"

namespace netwatt {

/// Whether any entry of the model's `random` section names what was `observed`.
bool has_observations(const Value& document);

/// The column of data that holds what happened to a random one. Its absence is an `InputError`.
ColumnId observed_column(const System& system, const RandomTable& table, const std::string& column);

/// What the random columns really were.
class Observations {
 public:
  /// The system is loaded. Values against the rules of the parameters that use them are refused.
  Observations(const System& system, const RandomProcess& process, Gaps gaps);

  /// Points the random columns at these values; in a gap, at typical ones.
  void reveal(Inputs& inputs) const;
  /// Those of `RandomProcess::columns`. A gap is an `InputError`.
  std::vector<double> values(int period) const;
  /// The history after a period. Likewise.
  std::vector<double> history(int period) const;

 private:
  struct Observed {
    ColumnId id;
    std::vector<double> values;
    std::vector<bool> is_gap;
  };

  double value(int position, int period) const;

  const System& system_;
  const RandomProcess& process_;
  std::vector<Observed> columns_;
};

}  // namespace netwatt
