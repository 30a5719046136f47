// Contingency screening with line outage distribution factors (LODF).
//
// If branch k fails and every injection stays, branch l carries  f_l + d_lk f_k.  Let G_lk be the
// flow on l that a phase shift of 1 in k drives. The outage acts like the shift that brings f_k to
// zero, so  d_lk = −G_lk / G_kk.  For a controlled link, d_lk is instead the share of a transfer
// between its ends that passes l. One solve gives a column of G, and as G is symmetric, also a row.
//
// The matrix d is dense, but far from an outage its entries are small. Only the largest of each
// column are kept, and for each l the largest r_l that was dropped. A dropped entry can matter only
// if  |f_l| + r_l max |f_k|  reaches l's limit, and only then is l's row worked out again. So the
// screening is exact, and its memory grows with the number of branches and not with its square.
//
// Wood, Wollenberg and Sheblé, "Power Generation, Operation, and Control", chapter 7.

#pragma once

#include <span>
#include <vector>

#include "algorithms/outages/power_flow.hpp"

namespace netwatt {

/// The flows on a grid at one time, with the range that each must keep after an outage.
struct GridLoading {
  std::vector<double> flow;
  std::vector<double> low;
  std::vector<double> high;
};

/// An outage that takes a branch to the end of its range, or beyond.
struct CriticalOutage {
  int loading;
  int branch;
  int outage;
  double factor;
  int direction;  ///< 1 towards `high`, −1 towards `low`.
  bool overloads;
};

class OutageFactors {
 public:
  /// The outages are the branches that may fail, and whose loss does not split their grid.
  OutageFactors(int nodes, std::vector<Branch> branches, int threads);

  /// At most one outage for each loading, branch and direction. If any outage overloads the branch,
  /// so does this one.
  std::vector<CriticalOutage> screen(std::span<const GridLoading> loadings, int threads) const;
  /// The factors that are kept.
  std::size_t size() const;

 private:
  struct Factor {
    int branch;
    double value;
  };
  struct Outage {
    int branch;
    double scale = 1;  // Turns a response into factors.
    std::vector<Factor> kept;
  };
  class Screening;

  PowerFlow grid_;
  std::vector<Outage> outages_;
  std::vector<double> largest_dropped_;  // By branch.
};

}  // namespace netwatt
