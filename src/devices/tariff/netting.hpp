// Net metering. Within a span, the periods with one buying price b form a group, in which energy
// sold offsets energy bought. With the group's net purchase n, and the mean s of its selling prices
// over time, it costs
//
//     b × n + (b − s) × max(0, −n).
//
// The first term is charged period by period, as if both ways had the price b. This class adds the
// second, which takes back what a surplus was credited beyond s.

#pragma once

#include <vector>

#include "devices/tariff/bill.hpp"

namespace netwatt {

class Netting {
 public:
  void declare(Parameters& p);
  void prepare(Setup& setup, const Series& buy_price, const Series& sell_price);
  /// Within a single period, a meter nets anyway.
  bool applies() const { return per_ != SpanKind::period; }
  void write(Bill& bill) const;

 private:
  struct Group;

  std::vector<Group> groups_of(Bill& bill, const SpanPart& part) const;

  SpanKind per_ = SpanKind::period;
  Spans spans_;
  Series buy_price_;
  Series sell_price_;
  int most_groups_ = 1;  // In any span.
};

}  // namespace netwatt
