#include <algorithm>
#include <array>
#include <cmath>

#include "tables/time/row_times.hpp"

namespace netwatt {
namespace {

// So many equal distances in a row are a step of the table, rather than gaps that happen to match.
constexpr std::size_t shortest_run = 6;

// A distance as the step that it stands for, which a logger's clock may miss by a little.
Seconds nominal_length(Seconds distance) {
  constexpr std::array<Seconds, 7> usual{60, 120, 300, 600, 900, 1800, 3600};
  for (const Seconds step : usual) {
    if (std::abs(distance - step) <= step / 30) return step;
  }
  return distance < 23 * seconds_per_hour ? distance
                                          : std::llround(step_of_length(distance).seconds);
}

// The distance from row `i` to the next.
Seconds distance_at(const std::vector<Interval>& rows, std::size_t i) {
  return rows[i + 1].start - rows[i].start;
}

// For a table too short or too irregular to have a run.
Seconds likely_step(const std::vector<Interval>& rows) {
  std::vector<Seconds> distances(rows.size() - 1);
  for (std::size_t i = 0; i < distances.size(); ++i)
    distances[i] = nominal_length(distance_at(rows, i));
  const Seconds least = *std::min_element(distances.begin(), distances.end());
  const auto is_multiple = [&](Seconds distance) { return distance % least == 0; };
  if (std::all_of(distances.begin(), distances.end(), is_multiple)) return least;
  const auto middle = distances.begin() + static_cast<std::ptrdiff_t>(distances.size() - 1) / 2;
  std::nth_element(distances.begin(), middle, distances.end());
  return *middle;
}

// A step that the table has from the distance after row `first` on.
struct StepChange {
  std::size_t first;
  Seconds step;
};

std::vector<StepChange> step_changes(const std::vector<Interval>& rows) {
  std::vector<StepChange> changes;
  StepChange run{0, 0};
  for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
    const Seconds distance = distance_at(rows, i);
    if (distance != run.step && nominal_length(distance) != run.step)
      run = {i, nominal_length(distance)};
    if (i + 1 - run.first == shortest_run) changes.push_back(run);
  }
  if (changes.empty()) changes.push_back({0, likely_step(rows)});
  return changes;
}

void sort_and_note_repeats(const RowsAgree& agree, RowTimes& times) {
  std::vector<Interval>& rows = times.intervals;
  const auto is_not_before = [](const Interval& a, const Interval& b) {
    return a.start >= b.start;
  };
  if (std::adjacent_find(rows.begin(), rows.end(), is_not_before) == rows.end()) return;
  std::stable_sort(rows.begin(), rows.end(),
                   [](const Interval& a, const Interval& b) { return a.start < b.start; });
  std::size_t kept = 0;
  for (const Interval& row : rows) {
    if (kept > 0 && rows[kept - 1].start == row.start) {
      if (!agree(rows[kept - 1].row, row.row))
        times.repeats.emplace_hint(times.repeats.end(), kept - 1, row.row);
    } else {
      rows[kept++] = row;
    }
  }
  rows.resize(kept);
}

bool is_next(Seconds distance, Seconds step) { return 2 * distance < 3 * step; }

}  // namespace

void find_intervals(const Duration& lone_step, const RowsAgree& agree, RowTimes& times) {
  sort_and_note_repeats(agree, times);
  std::vector<Interval>& rows = times.intervals;
  times.finest_step = lone_step;
  if (rows.empty()) return;
  const auto changes = rows.size() > 1
                           ? step_changes(rows)
                           : std::vector{StepChange{0, std::llround(lone_step.seconds)}};
  auto change = changes.begin();

  Seconds finest = latest_moment;
  Seconds previous = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    Interval& row = rows[i];
    const Seconds stamp = row.start;
    const bool is_last = i + 1 == rows.size();
    const std::size_t lag = times.stamps == Stamps::end ? 1 : 0;
    if (change + 1 != changes.end() && (change + 1)->first + lag == i) ++change;
    Seconds step = change->step;
    if (times.stamps == Stamps::end) {
      const bool follows = i > 0 && is_next(stamp - previous, step);
      row.start = follows ? previous : advance(stamp, step_of_length(step), -1, times.zone);
      row.end = previous = stamp;
    } else if (row.end > stamp) {
      if (!is_last) row.end = std::min(row.end, rows[i + 1].start);
      step = nominal_length(row.end - stamp);
    } else {
      const bool is_followed = !is_last && is_next(rows[i + 1].start - stamp, step);
      row.end =
          is_followed ? rows[i + 1].start : advance(stamp, step_of_length(step), 1, times.zone);
    }
    finest = std::min(finest, step);
  }
  times.finest_step = step_of_length(finest);
}

}  // namespace netwatt
