#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/spans.hpp"
#include "devices/reserve_product.hpp"
#include "netwatt/parameters.hpp"

namespace netwatt {

/// Bounds on a weighted sum across devices. For an entry of `limits`, that is a sum of energies in
/// each span, or of powers in each period; an entry that bounds both becomes two. For an entry of
/// `reserves`, it is the sum of the reserve that its devices report in each period.
struct Limit {
  struct Share {
    int series;           ///< A terminal, or after those a report. See `System::device_of`.
    double consumed = 0;  ///< The weight on what flows in, or on a report.
    double produced = 0;  ///< The weight on what flows out.
  };

  void declare(Parameters& parameters);
  void declare_reserve(Parameters& parameters);
  /// What a power in period t is multiplied by.
  double duration(const Timeline& time, int t) const {
    return is_reserve || is_of_power ? 1 : time.hours(t);
  }
  /// Whether no period can lower the sum.
  bool only_grows() const;

  std::string name;
  bool is_reserve = false;
  bool is_of_power = false;
  bool is_gross = false;
  bool states_gross = false;  ///< The model says whether it is gross.
  Series low = -unlimited;
  Series high = unlimited;
  SpanKind per = SpanKind::horizon;
  std::vector<Share> shares;                ///< In the order of the series, each at most once.
  Spans spans;                              ///< Filled by `load_inputs`.
  std::shared_ptr<ReserveProduct> product;  ///< If the reserve is sold.

  // As written. The readers turn these into the members above.
  Value providers;
  Value produced;
  Value consumed;
  Series power_low = -unlimited;
  Series power_high = unlimited;
};

}  // namespace netwatt
