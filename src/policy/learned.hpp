#pragma once

#include <string>
#include <vector>

#include "model/sections.hpp"
#include "policy/future/future_cost.hpp"
#include "policy/stage/stages.hpp"

namespace netwatt {

/// A policy in memory, with the course of its training.
struct Learned {
  /// Knows nothing of the future yet.
  Learned(const Stages& stages, std::string_view method_name, const Risk& measure);
  /// Reads a `Policy`'s document. One of another model, or a damaged one, is an `InputError`.
  Learned(const Stages& stages, const Value& document);

  Value document(const Stages& stages) const;
  int iterations() const { return static_cast<int>(bounds.size()); }

  std::string method;
  Risk risk;
  FutureCosts futures;
  /// With cuts, no policy does better. With tables it is only their estimate.
  double bound = -unlimited;
  bool uses_tables = false;

  // By iteration.
  std::vector<double> bounds;
  std::vector<double> costs;  ///< The mean of its forward paths.
  std::vector<double> seconds;
};

}  // namespace netwatt
