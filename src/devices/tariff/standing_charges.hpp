// Charges that grow with time and not with use. A day, month or year that the run covers in part
// counts with that share of its length.

#pragma once

#include <vector>

#include "devices/tariff/bill.hpp"

namespace netwatt {

/// An amount of money for each day, week, month or year.
class StandingAmount {
 public:
  /// `section` names the key that holds `price` and `per`.
  void declare(Parameters& p, const Parameter& section);
  void prepare(Setup& setup);

  bool is_given() const { return key_ != nullptr; }
  SpanKind per() const { return static_cast<SpanKind>(per_ + static_cast<int>(SpanKind::day)); }
  /// The amount for each of the window's periods.
  std::vector<double> spread_over(Window& w) const;

 private:
  const char* key_ = nullptr;
  double price_ = 0;
  int per_ = 2;  // Counted from `day`.
  Spans spans_;
};

class FixedCharge {
 public:
  void declare(Parameters& p);
  void prepare(Setup& setup) { amount_.prepare(setup); }
  void write(Bill& bill) const;

 private:
  StandingAmount amount_;
};

/// Tops up each month's bill, or with `per: year` each year's, to the least that it may be.
///
/// A plan that ends before the span does leaves it out. Early in a month every bill is below its
/// minimum, and energy would look free.
class MinimumCharge {
 public:
  void declare(Parameters& p);
  void prepare(Setup& setup);
  bool applies() const { return amount_.is_given(); }
  /// After all other charges.
  void write(Bill& bill) const;

 private:
  StandingAmount amount_;
  Spans bills_;
};

}  // namespace netwatt
