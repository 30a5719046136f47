// Block rates: a price that changes with the energy E bought in a span. Each tier costs
//
//     extra × max(0, E − threshold),
//     threshold = above + above_per_day × the span's days + above_per_peak × its highest purchase.
//
// If `extra` changes within the span, the energy beyond the threshold is shared among the periods
// in proportion to their purchases, as in NREL's System Advisor Model:
//
//     Σ extra(t) × energy(t) × max(0, 1 − threshold / E).
//
// That is neither convex nor concave. The plan takes the mean of `extra` over time, and the results
// have the exact charge.

#pragma once

#include <string>
#include <vector>

#include "devices/tariff/bill.hpp"

namespace netwatt {

class EnergyTiers {
 public:
  void declare(Parameters& p);
  /// With `is_net`, tiers count what is bought less what is sold.
  void prepare(Setup& setup, bool is_net);
  /// `most` is the most that the meter can buy.
  void write(Bill& bill, double most) const;

  bool empty() const { return tiers_.empty(); }
  /// Whether it can pay to buy more than is used, so that purchases must be exact.
  bool rewards_purchases() const { return rewards_purchases_; }
  /// The most by which tiers can lower the price in a period.
  double greatest_discount(const Window& w, int period) const;

 private:
  struct Tier {
    std::string name = "energy tiers";
    double above = 0;
    double above_per_day = 0;
    double above_per_peak = 0;
    SpanKind per = SpanKind::month;
    Series extra;
    bool varies = false;            // Whether `extra` does within a span.
    std::vector<double> mean_step;  // By span: the mean of `extra` less its first value.
  };
  /// The tiers of one kind of span share its sums.
  struct Counter {
    SpanKind per;
    Spans spans;
    std::string energy_key;
    std::string peak_key;
    bool needs_peak = false;
  };
  /// A sum or a peak before and after the part of a span.
  struct Change {
    Expression before;
    Expression after;
  };

  Counter& counter_for(Setup& setup, SpanKind per);
  static void average_extra(Setup& setup, const Spans& spans, Tier& tier);
  std::vector<Change> write_sums(Bill& bill, const Counter& counter, StateKey key,
                                 const Series& weight, StateRange range) const;
  static std::vector<Change> write_peaks(Bill& bill, const Counter& counter, double most);
  Bill::Formula formula(const Window& w, const Tier& tier, const SpanPart& part) const;

  std::vector<Tier> tiers_;
  std::vector<Counter> counters_;
  bool is_net_ = false;
  bool rewards_purchases_ = false;
};

}  // namespace netwatt
