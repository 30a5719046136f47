#pragma once

#include "devices/tariff/bill.hpp"

namespace netwatt {

/// The key `demand_charge`: one price on the highest purchase of each billing period.
///
/// Unlike a `DemandCharge`, each window pays for what it adds to the peak. Stored policies hold the
/// future's cost in those terms.
class PeakCharge {
 public:
  /// The peak within a window.
  struct Running {
    Expression before;
    Variable peak;
  };

  void declare(Parameters& p);
  void prepare(Setup& setup);
  bool applies() const { return price_ > 0; }

  Running open(Window& w) const { return {w.incoming({"peak"}, peak_init_), {}}; }
  void write(Bill& bill, int t, Variable bought, Running& running) const;
  /// `most` is the most that the meter can buy.
  void close(Window& w, const Running& running, double most) const;

 private:
  double price_ = 0;
  double peak_init_ = 0;
  SpanKind billing_ = SpanKind::horizon;
  Spans bills_;
};

}  // namespace netwatt
