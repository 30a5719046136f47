// The derivative of a program with respect to one parameter of a device.
//
// A parameter may stand in several bounds, in coefficients and in costs. The device is therefore
// written alone, as it is and with the parameter a small step away, and the two are compared. At
// the optimal point x, a change dA of a row's coefficients acts as a move of its bounds by −dA x.
//
// Most limits are plain: the parameter is the very bound that bears its name. A plan's first and
// last periods show that, and the labels then tell the rest, so a long plan is not written again.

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
  /// False if the term's bounds cross, or a rate is NaN.
  bool add(const DualTerm& term) {
    if (term.above != 0 || term.below != 0) bounds.push_back(term);
    return term.above <= term.below;
  }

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
  // The device alone, as it is and with the parameter changed.
  struct Comparison {
    explicit Comparison(const System& system) : base(system), changed(system) {}

    PlanSpec plan;
    Assembly base;
    Assembly changed;
  };

  bool compare(Comparison& comparison, std::string_view parameter, double step);
  bool is_plain_in_sample(std::string_view parameter, double step);
  std::optional<Perturbation> by_labels(std::string_view parameter, int direction,
                                        const DualFace& face) const;
  std::optional<Perturbation> by_comparison(double step, const DualFace& face,
                                            std::span<const double> x) const;
  // How fast a bound rises with a plain parameter; NaN if it is not that parameter.
  double plain_rate(const Label& label, const Inputs& inputs, std::string_view parameter,
                    bool is_lower, double bound) const;

  const Assembly& whole_;
  int device_;
  OwnedParts parts_;
  Excerpt excerpt_;
  Comparison sample_;
  Comparison all_;
};

}  // namespace netwatt
