#include "tables/alignment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/text.hpp"
#include "tables/meter_readings.hpp"
#include "tables/row_remedies.hpp"

namespace netwatt {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

// Walks through a column's intervals and the periods together, once.
class Aligner {
 public:
  Aligner(const DataTable& table, std::size_t column, const Timeline& time, Gaps gaps,
          int first_row)
      : table_(table),
        rows_(table.times().intervals),
        column_(column),
        quantity_(table.quantity(column)),
        time_(time),
        gaps_(gaps),
        first_row_(first_row) {
    if (quantity_ == Quantity::meter_reading) meter_.emplace(table, column);
  }

  std::vector<double> align() {
    std::vector<double> values(time_.size());
    next_ = first_interval_after(table_.times(), edge(0));
    overlaps_ = next_ < rows_.size() && rows_[next_].start < edge(time_.size());
    for (period_ = 0; period_ < time_.size(); ++period_) {
      values[period_] = mean(edge(period_), edge(period_ + 1));
    }
    return values;
  }

 private:
  Seconds edge(int period) const {
    return table_.is_timed() ? time_.start(period) : Seconds{first_row_} + period;
  }
  double hours(Seconds length) const {
    return static_cast<double>(length) * (table_.is_timed() ? 1.0 : 3600 * time_.hours(period_)) /
           3600;
  }

  double mean(Seconds from, Seconds to) {
    double sum = 0;
    for (Seconds at = from; at < to;) {
      while (next_ < rows_.size() && rows_[next_].end <= at) ++next_;
      const bool has_row = next_ < rows_.size() && rows_[next_].start <= at;
      const Seconds until = next_ == rows_.size()
                                ? to
                                : std::min(to, has_row ? rows_[next_].end : rows_[next_].start);
      double piece = has_row ? value(next_) : no_value;
      if (std::isnan(piece)) piece = in_gap(at, until, has_row);
      if (until - at == to - from) return piece;
      sum += piece * static_cast<double>(until - at);
      at = until;
    }
    return sum / static_cast<double>(to - from);
  }

  double cell(std::size_t i) const {
    const auto& repeats = table_.times().repeats;
    if (!repeats.empty() && repeats.contains(i)) refuse_repeat(i, repeats.lower_bound(i)->second);
    const double number = table_.source().number(rows_[i].row, column_);
    if (number <= -999 && !is_known_to_run_low_) refuse_likely_mark(i, number);
    return number;
  }

  // Gauges and weather services write -999 for a gap. It is no value if no other comes near it.
  void refuse_likely_mark(std::size_t i, double number) const {
    constexpr std::array marks = {-999.0, -999.9, -9999.0, -9999.9, -99999.0};
    constexpr double coldest_air = -90;
    const Sheet* sheet = table_.sheet();
    const auto is_mark = [&](double x) { return std::count(marks.begin(), marks.end(), x) > 0; };
    const auto runs_low = [&](const Interval& each) {
      const double other = sheet->bare_number(each.row, column_).value_or(0);
      return other < coldest_air && !is_mark(other);
    };
    is_known_to_run_low_ = sheet == nullptr || sheet->missing_is_given() || !is_mark(number) ||
                           std::any_of(rows_.begin(), rows_.end(), runs_low);
    if (is_known_to_run_low_) return;
    throw InputError(
        sheet->place(rows_[i].row),
        fmt::format("{} is {}, which is a common mark for a gap", quote(table_.name(column_)),
                    number),
        fmt::format("Give the table the options missing: [{}] and fill, or missing: [] "
                    "if it is a real value.",
                    number));
  }

  double value(std::size_t i) const {
    if (quantity_ == Quantity::plain) return cell(i);
    if (quantity_ == Quantity::energy) return cell(i) / hours(rows_[i].end - rows_[i].start);
    const MeterReadings::Span* span = meter_->span_at(rows_[i].start);
    if (span != nullptr && !span->has_gap) return power_over(*span);
    cell(i);  // A fault in it is reported before the gap that it leaves.
    if (span != nullptr) check_cells(*span);
    return no_value;
  }

  void check_cells(const MeterReadings::Span& span) const {
    for (std::size_t i = span.earlier; checked_ != &span && i <= span.later; ++i) cell(i);
    checked_ = &span;
  }

  double power_over(const MeterReadings::Span& span) const {
    check_cells(span);
    if (std::isnan(span.rise)) {
      throw InputError(
          table_.source().place(rows_[span.later].row),
          fmt::format("the meter reading {} falls from {} to {}, which is no reset to 0",
                      quote(table_.name(column_)), cell(span.earlier), cell(span.later)),
          "Correct the reading if it is wrong. If the meter was replaced, raise the new one's "
          "readings so that they go on from the old one's. If it runs both ways, add a column "
          "with the difference of each reading from the next, and use that.");
    }
    return span.rise / hours(meter_->time(span.later) - meter_->time(span.earlier));
  }

  // Finds the nearest rows that satisfy `is_known` before `split` and from it on.
  template <class Test>
  void find_neighbours(std::size_t split, Test is_known) {
    if (after_ && split <= *after_) return;  // Still in the same gap.
    before_.reset();
    for (std::size_t i = split; i-- > 0 && !before_;) {
      if (is_known(i)) before_ = i;
    }
    after_ = split;
    while (*after_ < rows_.size() && !is_known(*after_)) ++*after_;
  }

  double filled(Seconds from, Seconds to) {
    const Fill& fill = table_.fill();
    if (meter_) {
      if (const MeterReadings::Span* span = meter_->span_at(from)) return power_over(*span);
      if (fill.method == Fill::Method::hold) return meter_->has_reading_by(from) ? 0 : no_value;
      if (fill.method == Fill::Method::linear) return no_value;
    }
    if (fill.method == Fill::Method::number) {
      if (quantity_ == Quantity::plain) return fill.number;
      const Interval& near = rows_[std::min(next_, rows_.size() - 1)];
      return fill.number / hours(near.end - near.start);
    }
    if (fill.method == Fill::Method::hold) return last_value();
    find_neighbours(next_, [&](std::size_t i) { return !std::isnan(value(i)); });
    if (!before_ || *after_ == rows_.size()) return no_value;
    // The line joins the middles of the two rows.
    const Seconds left = rows_[*before_].start + rows_[*before_].end;
    const Seconds right = rows_[*after_].start + rows_[*after_].end;
    const double share = static_cast<double>(from + to - left) / static_cast<double>(right - left);
    return (1 - share) * value(*before_) + share * value(*after_);
  }

  double last_value() {
    for (std::size_t i = next_; i-- > searched_;) {
      const double found = value(i);
      if (std::isnan(found)) continue;
      held_ = found;
      break;
    }
    searched_ = next_;
    return held_;
  }

  Seconds table_start() const { return meter_ ? meter_->time(0) : rows_.front().start; }
  Seconds table_end() const { return meter_ ? meter_->time(rows_.size() - 1) : rows_.back().end; }

  // `fill` reaches beyond the table only for periods that must have a value, and some of which do.
  double in_gap(Seconds from, Seconds to, bool has_row) {
    const bool is_outside = to <= table_start() || from >= table_end();
    const bool may_fill = table_.fill().method != Fill::Method::none &&
                          (!is_outside || (gaps_ == Gaps::refuse && overlaps_));
    const double stand_in = may_fill ? filled(from, to) : no_value;
    if (!std::isnan(stand_in) || gaps_ == Gaps::leave_nan) return stand_in;
    if (is_outside) refuse_span(from);
    refuse_gap(from, has_row);
  }

  std::string when(Seconds moment) const {
    if (!table_.is_timed()) return time_.describe(period_);
    return fmt::format("{} (period {})", time_.zone().format(moment), period_);
  }

  [[noreturn]] void refuse_span(Seconds moment) const {
    const std::string span =
        table_.is_timed() ? fmt::format("runs from {} to {}", time_.zone().format(table_start()),
                                        time_.zone().format(table_end()))
                          : fmt::format("has {} rows", rows_.size());
    throw InputError(
        table_.source().place((moment < table_start() ? rows_.front() : rows_.back()).row),
        fmt::format("{} has no value for {}: the table {}", quote(table_.name(column_)),
                    when(moment), span),
        remedy_for_span(table_, column_, time_, moment, overlaps_));
  }

  [[noreturn]] void refuse_gap(Seconds moment, bool has_row) const {
    throw InputError(table_.source().place(rows_[next_].row),
                     fmt::format("{} has no value for {}{}", quote(table_.name(column_)),
                                 when(moment), has_row ? "" : ": there is a gap before this row"),
                     remedy_for_gap(table_, column_, next_, has_row));
  }

  [[noreturn]] void refuse_repeat(std::size_t i, std::size_t other) const {
    const Seconds stamp = table_.times().stamps == Stamps::end ? rows_[i].end : rows_[i].start;
    const int line = table_.source().place(rows_[i].row).line;
    throw InputError(table_.source().place(other),
                     fmt::format("the time {} is repeated in table {}{}",
                                 time_.zone().format(stamp), quote(table_.name()),
                                 line > 0 ? fmt::format(", here and on line {}", line) : ""),
                     remedy_for_repeat(table_, rows_[i], other));
  }

  const DataTable& table_;
  const std::vector<Interval>& rows_;
  std::size_t column_;
  Quantity quantity_;
  const Timeline& time_;
  Gaps gaps_;
  int first_row_;
  std::optional<MeterReadings> meter_;
  mutable const MeterReadings::Span* checked_ = nullptr;
  bool overlaps_ = false;
  mutable bool is_known_to_run_low_ = false;
  int period_ = 0;
  std::size_t next_ = 0;  // The first interval that has not ended yet.
  std::optional<std::size_t> before_;
  std::optional<std::size_t> after_;
  std::size_t searched_ = 0;
  double held_ = no_value;
};

}  // namespace

std::vector<double> align_column(const DataTable& table, std::size_t column, const Timeline& time,
                                 Gaps gaps, int first_row) {
  return Aligner(table, column, time, gaps, first_row).align();
}

std::size_t first_interval_after(const RowTimes& times, Seconds moment) {
  const auto found = std::partition_point(times.intervals.begin(), times.intervals.end(),
                                          [&](const Interval& each) { return each.end <= moment; });
  return static_cast<std::size_t>(found - times.intervals.begin());
}

}  // namespace netwatt
