#include "report/chart.hpp"

#include <algorithm>
#include <array>

#include "report/thinning.hpp"

namespace netwatt::report {
namespace {

// Every list of the chart that has a value for each period.
std::vector<Values*> series_in(Chart& chart) {
  std::vector<Values*> series;
  for (Trace& trace : chart.traces) {
    for (Values* values : {&trace.values, &trace.range.low, &trace.range.high, &trace.limits.low,
                           &trace.limits.high}) {
      if (values->size() > 1) series.push_back(values);
    }
  }
  return series;
}

// The peaks of a stack's outline matter as much as those of its parts.
std::array<Values, 2> outline_of(const Chart& chart, int periods) {
  std::array<Values, 2> outline{Values(periods), Values(periods)};
  for (const Trace& trace : chart.traces) {
    for (int t = 0; t < periods; ++t) outline[trace.values[t] > 0 ? 0 : 1][t] += trace.values[t];
  }
  return outline;
}

Values thin_chart(Chart& chart, int periods, std::size_t most) {
  const std::vector<Values*> series = series_in(chart);
  std::vector<std::span<const double>> guides;
  for (const Values* values : series) guides.emplace_back(*values);
  const auto outline = outline_of(chart, periods);
  if (std::string_view(chart.kind) == "stack") {
    guides.insert(guides.end(), outline.begin(), outline.end());
  }
  const std::vector<int> kept = keep_peaks(guides, most);
  for (Values* values : series) *values = values_at(*values, kept);
  return {kept.begin(), kept.end()};
}

Value trace_data(Trace& trace) {
  Value data{{"name", trace.name}, {"type", trace.type}};
  data.add("values", std::move(trace.values));
  for (const auto& [key, band] : {std::pair("range", &trace.range), {"limits", &trace.limits}}) {
    if (band->low.empty()) continue;
    data.add(key, Value::list({std::move(band->low), std::move(band->high)}));
  }
  return data;
}

}  // namespace

void add_to(Values& sum, std::span<const double> values, double weight) {
  sum.resize(values.size());
  for (std::size_t t = 0; t < values.size(); ++t) sum[t] += weight * values[t];
}

void widen(Band& range, std::span<const double> values) {
  if (range.low.empty()) range.low = range.high = Values(values.begin(), values.end());
  for (std::size_t t = 0; t < values.size(); ++t) {
    range.low[t] = std::min(range.low[t], values[t]);
    range.high[t] = std::max(range.high[t], values[t]);
  }
}

Trace trace_of(std::string name, const Result& result,
               const std::function<Values(const Result&)>& read) {
  Trace trace{.name = std::move(name), .values = read(result)};
  for (const Scenario& scenario : result.scenarios) widen(trace.range, read(scenario.result));
  if (trace.range.low == trace.range.high) trace.range = {};
  return trace;
}

Value chart_data(std::vector<Chart> charts, int periods, std::size_t most_numbers) {
  std::erase_if(charts, [](const Chart& chart) { return chart.traces.empty(); });
  std::size_t series = 0;
  for (Chart& chart : charts) series += series_in(chart).size();
  std::vector<Value> all;
  for (Chart& chart : charts) {
    Value data{{"title", chart.title},
               {"tab", chart.tab},
               {"unit", chart.unit},
               {"kind", chart.kind},
               {"note", chart.note}};
    if (series * periods > most_numbers) {
      data.add("at", thin_chart(chart, periods, most_numbers / (series + charts.size())));
    }
    std::vector<Value> traces;
    for (Trace& trace : chart.traces) traces.push_back(trace_data(trace));
    data.add("traces", Value::list(std::move(traces)));
    all.push_back(std::move(data));
  }
  return Value::list(std::move(all));
}

}  // namespace netwatt::report
