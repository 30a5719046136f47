#include "tables/meter_readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netwatt {
namespace {

double number_or_nan(const DataTable& table, std::size_t row, std::size_t column) {
  const Sheet* sheet = table.sheet();
  if (sheet == nullptr) return table.source().number(row, column);
  if (!sheet->has_value(row, column)) return NAN;
  if (const auto bare = sheet->bare_number(row, column)) return *bare;
  return sheet->choose(read_cell_number(sheet->cells().at(row, column)), column).value_or(NAN);
}

bool is_rounding(double from, double to) { return to < from && from - to <= 1e-5 * from; }

}  // namespace

MeterReadings::MeterReadings(const DataTable& table, std::size_t column)
    : table_(table), column_(column) {
  const std::vector<Interval>& rows = table.times().intervals;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double value = number_or_nan(table, rows[i].row, column);
    if (!std::isnan(value)) readings_.push_back({i, value});
  }
  survey_rises();

  std::vector<Reading> outliers;
  std::vector<Reading> resets;
  std::optional<Reading> last;
  std::size_t passed_over = 0;
  for (std::size_t k = 0; k < readings_.size();) {
    Reading next = readings_[k];
    if (const std::size_t count = count_outliers(k, last ? &*last : nullptr); count > 0) {
      outliers.push_back(next);
      passed_over += count;
      k += count;
      continue;
    }
    if (last) {
      if (is_rounding(last->value, next.value)) next.value = last->value;
      const bool falls = next.value < last->value;
      const double rise = falls ? rise_over_fall(*last, next) : next.value - last->value;
      if (falls && !std::isnan(rise)) resets.push_back(next);
      spans_.push_back({last->position, next.position, rise,
                        has_gap(last->position, next.position, passed_over)});
    }
    last = next;
    passed_over = 0;
    ++k;
  }
  doubt(outliers, "does not fit the readings around it, and is passed over");
  doubt(resets, "is below the one before, so the meter is taken to have started again from 0");
}

// Rises into a fall and jumps back from one are left out, since they are those to be judged.
void MeterReadings::survey_rises() {
  double sum = 0;
  Seconds length = 0;
  bool is_down = !readings_.empty() && readings_[0].value == 0;
  double before_fall = 0;
  for (std::size_t k = 1; k < readings_.size(); ++k) {
    const double rise = readings_[k].value - readings_[k - 1].value;
    const bool then_falls = k + 1 < readings_.size() && readings_[k + 1].value < readings_[k].value;
    const bool may_jump_back = is_down && readings_[k].value >= before_fall / 2;
    if (rise >= 0 && !may_jump_back && !then_falls) {
      largest_rise_ = std::max(largest_rise_, rise);
      sum += rise;
      length += time(readings_[k].position) - time(readings_[k - 1].position);
    }
    if (rise < 0) before_fall = readings_[k - 1].value;
    if (rise != 0) is_down = rise < 0;
    if (readings_[k].value < readings_[k - 1].value / 2) ++falls_;
  }
  if (length > 0) mean_rate_ = sum / static_cast<double>(length);
}

double MeterReadings::usual_rise(const Reading& from, const Reading& to) const {
  return std::max(largest_rise_,
                  mean_rate_ * static_cast<double>(time(to.position) - time(from.position)));
}

// The first reading after `k` with another value.
std::size_t MeterReadings::end_of_level(std::size_t k) const {
  std::size_t end = k + 1;
  while (end < readings_.size() && readings_[end].value == readings_[k].value) ++end;
  return end;
}

// How many readings from `k` on are a dropout or a spike.
std::size_t MeterReadings::count_outliers(std::size_t k, const Reading* before) const {
  const Reading& first = readings_[k];
  if (before != nullptr && first.value >= before->value / 2) {
    if (k + 1 == readings_.size() || largest_rise_ == 0) return 0;
    const double after = readings_[k + 1].value;
    const bool is_spike = after >= before->value && after < first.value && before->value > 0 &&
                          first.value - after > 100 * usual_rise(*before, first);
    return is_spike ? 1 : 0;
  }
  if (before == nullptr ? first.value != 0 : first.value >= before->value) return 0;
  const std::size_t end = end_of_level(k);
  if (end == readings_.size()) return 0;
  const double jump = readings_[end].value - first.value;
  const double usual = usual_rise(readings_[end - 1], readings_[end]);
  // A sensor may show 0 until it first hears from the meter.
  const bool is_dropout = before == nullptr
                              ? usual > 0 && jump > 1000 * usual
                              : readings_[end].value >= before->value && jump > 2 * usual;
  return is_dropout ? end - k : 0;
}

double MeterReadings::rise_over_fall(const Reading& from, const Reading& to) const {
  if (to.value < 0 || to.value >= from.value / 2) return NAN;
  const double usual = usual_rise(from, to);
  const double around = std::pow(10, std::ceil(std::log10(from.value))) - from.value + to.value;
  // A register has four digits or more.
  if (falls_ == 1 && from.value > std::max(9000.0, 100 * usual) && around <= 2 * usual)
    return around;
  return to.value <= (usual > 0 ? 10 * usual : from.value / 10) ? to.value : NAN;
}

bool MeterReadings::has_gap(std::size_t earlier, std::size_t later, std::size_t passed_over) const {
  const std::vector<Interval>& rows = table_.times().intervals;
  for (std::size_t i = earlier; i < later; ++i) {
    if (rows[i].end != rows[i + 1].start) return true;
  }
  return later - earlier != passed_over + 1;
}

void MeterReadings::doubt(const std::vector<Reading>& found, const char* meaning) {
  if (found.empty()) return;
  const std::size_t row = table_.times().intervals[found[0].position].row;
  doubts_.push_back(fmt::format(
      "{}: the reading {} of {} {}.{}",
      table_.sheet() != nullptr ? table_.source().place(row).text() : fmt::format("row {}", row),
      found[0].value, quote(table_.name(column_)), meaning,
      found.size() > 1 ? fmt::format(" This happens {} times.", found.size()) : ""));
}

Seconds MeterReadings::time(std::size_t position) const {
  const RowTimes& times = table_.times();
  const Interval& row = times.intervals[position];
  return times.stamps == Stamps::end || times.has_ends ? row.end : row.start;
}

const MeterReadings::Span* MeterReadings::span_at(Seconds moment) const {
  const auto found = std::partition_point(
      spans_.begin(), spans_.end(), [&](const Span& each) { return time(each.later) <= moment; });
  return found == spans_.end() || time(found->earlier) > moment ? nullptr : &*found;
}

bool MeterReadings::has_reading_by(Seconds moment) const {
  return !readings_.empty() && time(readings_[0].position) <= moment;
}

bool looks_like_meter_readings(const DataTable& table, std::size_t column) {
  constexpr int fewest_rises = 6;
  std::optional<double> first;
  double last = 0;
  int rises = 0;
  for (const Interval& each : table.times().intervals) {
    const double value = number_or_nan(table, each.row, column);
    if (std::isnan(value)) continue;
    if (first && value < last && !is_rounding(last, value)) return false;
    if (first && value > last) ++rises;
    if (!first) first = value;
    last = value;
  }
  return first && rises >= fewest_rises && *first > 20 * (last - *first) / rises;
}

}  // namespace netwatt
