// The derivative of a program with respect to one parameter of a device.
//
// A parameter may stand in several bounds, in coefficients and in costs. The device is therefore
// written alone, as it is and with the parameter a small step away, and the two are compared. At
// the optimal point x, a change dA of a row's coefficients acts as a move of its bounds by −dA x.

#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "analysis/dual_face.hpp"
#include "model/excerpt.hpp"

namespace netwatt {

/// How a change of one unit acts on a solved plan, at the margin.
struct Perturbation {
  std::vector<DualTerm> bounds;  ///< The active ones that move.
  double cost = 0;               ///< What the same plan costs more.
};

/// A device's variables and rows in an assembly, in the order of writing.
struct OwnedParts {
  std::vector<int> variables;
  std::vector<int> rows;
};

/// By device. The assembly must have labels.
std::vector<OwnedParts> parts_of_devices(const Assembly& assembly);

class LimitProbe {
 public:
  LimitProbe(const Assembly& assembly, int device, OwnedParts parts);

  /// For a rise of the parameter if `direction` is 1, and a fall if it is −1. `size` is that of the
  /// bounds that it sets. Nothing if the program does not change smoothly, or changes beyond the
  /// device's own variables and rows.
  std::optional<Perturbation> perturb(std::string_view parameter, int direction, double size,
                                      const DualFace& face, std::span<const double> x);

 private:
  bool changes_only_own_parts() const;

  const Assembly& whole_;
  int device_;
  Excerpt excerpt_;
  PlanSpec plan_;
  Assembly base_;
  Assembly changed_;
  // For each variable and row of `base_`, the one in the whole, or -1. Empty if they do not match.
  std::vector<int> whole_variable_;
  std::vector<int> whole_row_;
};

}  // namespace netwatt
