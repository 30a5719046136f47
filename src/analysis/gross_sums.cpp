#include "analysis/gross_sums.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/text.hpp"

namespace netwatt {
namespace {

struct LimitSums {
  double net = 0;
  double gross = 0;
  double size = 0;
};

LimitSums sums_between(int first, int end, const Limit& limit, const Timeline& time,
                       const Schedule& schedule) {
  LimitSums sums;
  for (const Limit::Share& share : limit.shares) {
    for (int t = first; t < end; ++t) {
      const double taken =
          schedule.series[schedule.slot(share.series, t)] * limit.duration(time, t);
      const double gross = taken > 0 ? share.consumed * taken : -share.produced * taken;
      sums.net += (share.consumed - share.produced) * taken;
      sums.gross += gross;
      sums.size += std::abs(gross);
    }
  }
  return sums;
}

std::optional<std::string> gross_breach(const Limit& limit, const Timeline& time,
                                        const Schedule& schedule, const Inputs& inputs) {
  for (int first = schedule.first; first < schedule.end && !limit.spans.is_past_run(first);) {
    int end = first + 1;
    const int span_end = std::min(schedule.end, limit.spans.end(limit.spans.holding(first)));
    while (end < span_end && !limit.spans.is_past_run(end)) ++end;
    const LimitSums sums = sums_between(first, end, limit, time, schedule);
    const double noise = 1e-5 * std::max(sums.size, std::abs(sums.net)) + 1e-9;
    for (const double side : {1.0, -1.0}) {
      const Bound bound = inputs(side > 0 ? limit.high : limit.low).bound(first);
      const auto breaks = [&](double sum) { return side * (sum - bound.value) > noise; };
      if (!breaks(sums.gross) || breaks(sums.net)) continue;
      const std::string when =
          limit.per == SpanKind::horizon ? ""
          : limit.per == SpanKind::period
              ? " in " + time.describe(first)
              : fmt::format(" in the {} of {}", name_of(limit.per), time.describe(first));
      return fmt::format("{:.6g}{}, {} its {} of {:.6g}", sums.gross, when,
                         side > 0 ? "above" : "below", bound.name, bound.value);
    }
    first = end;
  }
  return std::nullopt;
}

}  // namespace

void warn_of_gross_sums(const System& system, const Schedule& schedule, const Inputs& inputs,
                        std::vector<std::string>& warnings) {
  constexpr int most_warnings = 10;
  int said = 0;
  for (const Limit& limit : system.limits) {
    if (limit.is_reserve || limit.states_gross || said == most_warnings) continue;
    const auto breach = gross_breach(limit, system.time, schedule, inputs);
    if (!breach) continue;
    ++said;
    warnings.push_back(fmt::format(
        "limit {} is net, so what a device takes offsets what it gives. Its gross sum is {}. Add "
        "gross: true to bound that, or gross: false to keep the limit net",
        quote(limit.name), *breach));
  }
}

}  // namespace netwatt
