// What a report says of a run of weeks or years: the bill, the peaks, and the days worth a look.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/chart.hpp"
#include "report/digest.hpp"

namespace netwatt::report {

/// Whether it has a schedule of at least two weeks.
bool is_long_run(const Survey& survey);
/// The `grid_tie`s, those on the main carrier alone if it has any.
std::vector<int> meters_of(const Survey& survey);
/// Whether anything but stores and meters takes energy. If not, the site is a plant or a trader.
bool has_loads(const Survey& survey);
/// The first period of each local day or month in which periods start, and then their number.
std::vector<int> first_periods_of_days(const Timeline& time);
std::vector<int> first_periods_of_months(const Timeline& time);
/// "Tue 15 Jul 2025", or "day 196" without dates; and the same with the period's clock time.
std::string day_in_words(const Timeline& time, int period);
std::string moment_in_words(const Timeline& time, int period);

/// The statement's costs, in at most `most` parts with a value for each month. Like devices are
/// summed if there are many.
std::vector<Trace> bill_parts(const Survey& survey, std::size_t most);
/// The bill and the peaks. Call it last, as it renames a cost that is a revenue.
void add_bill_findings(const Survey& survey, std::size_t most_rows, Digest& digest);

/// Charts with a time axis of their own.
struct ChartSet {
  Timeline time;
  std::vector<Chart> charts;
};

struct LongRunCharts {
  ChartSet months;             ///< The bill.
  std::vector<ChartSet> days;  ///< A typical day and the worst.
  ChartSet daily;              ///< Each day's energies.
  /// The periods that the detailed charts open on: the week around the worst day, or none for all.
  std::optional<std::pair<int, int>> opening;
};

LongRunCharts long_run_charts(const Survey& survey);

}  // namespace netwatt::report
