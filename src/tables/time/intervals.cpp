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

// For a table too short or too irregular to have a run.
Seconds likely_step(std::vector<Seconds> distances) {
  const Seconds least = *std::min_element(distances.begin(), distances.end());
  const auto is_multiple = [&](Seconds distance) { return distance % least == 0; };
  if (std::all_of(distances.begin(), distances.end(), is_multiple)) return least;
  const auto middle = distances.begin() + static_cast<std::ptrdiff_t>(distances.size() - 1) / 2;
  std::nth_element(distances.begin(), middle, distances.end());
  return *middle;
}

// The step between each row and the next: that of its own run, else of the last run before it.
std::vector<Seconds> local_steps(const std::vector<Interval>& rows) {
  std::vector<Seconds> steps(rows.size() - 1);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    steps[i] = nominal_length(rows[i + 1].start - rows[i].start);
  }
  std::optional<Seconds> current;
  for (auto run = steps.begin(); run != steps.end();) {
    const Seconds length = *run;
    const auto end = std::find_if(run, steps.end(), [&](Seconds each) { return each != length; });
    if (static_cast<std::size_t>(end - run) >= shortest_run) {
      if (!current) std::fill(steps.begin(), run, length);
      current = length;
    }
    if (current) std::fill(run, end, *current);
    run = end;
  }
  if (!current) steps.assign(steps.size(), likely_step(steps));
  return steps;
}

void sort_and_note_repeats(std::vector<RowStamp>& stamps, RowTimes& times) {
  const auto earlier = [](const RowStamp& a, const RowStamp& b) { return a.time < b.time; };
  if (!std::is_sorted(stamps.begin(), stamps.end(), earlier)) {
    std::stable_sort(stamps.begin(), stamps.end(), earlier);
  }
  std::vector<Interval>& rows = times.intervals;
  rows.reserve(stamps.size());
  for (const RowStamp& stamp : stamps) {
    if (!rows.empty() && rows.back().start == stamp.time) {
      times.repeats.try_emplace(times.repeats.end(), rows.size() - 1, stamp.row);
    } else {
      rows.push_back({stamp.time, stamp.end, stamp.row});
    }
  }
}

bool is_next(Seconds distance, Seconds step) { return 2 * distance < 3 * step; }

}  // namespace

void find_intervals(std::vector<RowStamp> stamps, const Duration& lone_step, RowTimes& times) {
  sort_and_note_repeats(stamps, times);
  stamps = {};
  std::vector<Interval>& rows = times.intervals;
  times.finest_step = lone_step;
  if (rows.empty()) return;
  const std::vector<Seconds> steps =
      rows.size() > 1 ? local_steps(rows) : std::vector<Seconds>{std::llround(lone_step.seconds)};

  Seconds finest = latest_moment;
  Seconds previous = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    Interval& row = rows[i];
    const Seconds stamp = row.start;
    const bool is_last = i + 1 == rows.size();
    Seconds step =
        steps[std::min(times.stamps == Stamps::end && i > 0 ? i - 1 : i, steps.size() - 1)];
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
