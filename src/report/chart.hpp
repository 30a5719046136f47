#pragma once

#include <functional>
#include <string>
#include <vector>

#include "netwatt/result.hpp"
#include "report/survey.hpp"

namespace netwatt::report {

using Values = std::vector<double>;

struct Trace {
  std::string name;
  std::string type;  ///< Of its devices, which suggests a colour.
  Values values;     ///< One a period.
  Band range;        ///< Shaded, if any: the least and most among scenarios or members.
  Band limits;       ///< Dashed, if any.
};

/// A chart on the shared time axis. Those of one title are tabs of each other.
struct Chart {
  std::string title;
  std::string tab;
  std::string unit;
  /// "stack" piles up the traces, "steps" holds each value for its period, and "levels" joins the
  /// periods' ends.
  const char* kind = "steps";
  std::string note;
  std::vector<Trace> traces;
};

/// What `read` finds in the result, with the range of what it finds in the scenarios.
Trace trace_of(std::string name, const Result& result,
               const std::function<Values(const Result&)>& read);
/// Widens a range, which may be empty, to hold `values`.
void widen(Band& range, std::span<const double> values);
void add_to(Values& sum, std::span<const double> values, double weight = 1);

/// Supply and demand by device, over the nets of one carrier.
Chart carrier_chart(const Survey& survey, int carrier);
/// Those worth a chart of their own: a fuel that only converters draw is not.
std::vector<int> charted_carriers(const Survey& survey);

void add_demand_charts(const Survey& survey, std::vector<Chart>& charts);
void add_balance_charts(const Survey& survey, std::vector<Chart>& charts);
void add_price_charts(const Survey& survey, std::vector<Chart>& charts);
void add_state_charts(const Survey& survey, std::vector<Chart>& charts);
void add_flow_charts(const Survey& survey, std::vector<Chart>& charts);
void add_shortfall_charts(const Result& result, std::vector<Chart>& charts);

/// The charts as the page reads them, thinned to about `most_numbers` in all.
Value chart_data(std::vector<Chart> charts, int periods, std::size_t most_numbers);

}  // namespace netwatt::report
