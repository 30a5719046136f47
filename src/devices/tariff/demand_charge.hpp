// A charge on the highest demand of each billing span.
//
//     mean(i)   the power bought, averaged over interval i; only those that start in the window
//     count peak(d)   the highest mean of day d measured  the mean of the N highest daily peaks
//     billed    max(measured, share × measured in each of the earlier months)
//     cost      price × max(0, billed − above) + Σ extra × max(0, billed − a tier's threshold)
//
// The sum S(k) of the k highest peaks is convex in them, and is built day by day:
//
//     S(k) ← max(S(k), S(k − 1) + peak).
//
// So N + 1 numbers carry a span's past, whatever its length. With N = 1 there are no days, only one
// variable for each span and one row for each interval that counts.

#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "devices/tariff/bill.hpp"

namespace netwatt {

class DemandCharge {
 public:
  /// `number` counts from 1, and names a charge that has no name.
  explicit DemandCharge(int number);

  void declare(Parameters& p);
  void prepare(Setup& setup);
  /// `most` is the most that the meter can buy.
  void write(Bill& bill, double most) const;

  const std::string& name() const { return name_; }
  bool has_falling_tier() const { return has_falling_tier_; }

 private:
  class Meter;

  struct Tier {
    double above = 0;
    Series extra;
  };
  struct Ratchet {
    bool recalls(int month) const {
      return of_months.empty() ||
             std::find(of_months.begin(), of_months.end(), month) != of_months.end();
    }

    double share = 0;
    int months = 0;
    std::vector<double> of_months;
    std::vector<double> earlier;
  };

  void declare_ratchet(Parameters& p);
  void refuse(const Setup& setup, std::string_view problem, std::string_view remedy) const;
  void prepare_interval(Setup& setup);
  void check_ratchet(const Setup& setup) const;
  void check_tiers(Setup& setup) const;
  Bill::Formula formula(const Window& w, int period) const;
  bool is_free(const Window& w, int period) const;
  int days_averaged(const Window& w, int span) const;
  std::vector<Expression> read_history(Window& w) const;

  std::string name_;
  Series price_;
  double above_ = 0;
  std::vector<Tier> tiers_;
  SpanKind billing_ = SpanKind::month;
  Series window_ = 1;
  double interval_hours_ = 0;
  int peaks_ = 1;
  double peak_init_ = 0;
  Ratchet ratchet_;

  bool has_falling_tier_ = false;
  Spans bills_;
  Spans days_;       // Only with several peaks.
  Spans intervals_;  // Only if they are longer than a period.
  std::string peak_key_;
  std::string sums_key_;
  std::string interval_key_;
  std::string history_key_;
};

}  // namespace netwatt
