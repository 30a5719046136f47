#include "tables/sheet/unfold.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>

#include "tables/sheet/cell_time.hpp"
#include "tables/sheet/words.hpp"
#include "tables/time/time_headers.hpp"

namespace netwatt {
namespace {

// So many columns may stand before the first that is a time.
constexpr std::size_t most_labels = 32;

// Neighbouring columns whose headers are times, and what to write for each.
struct Fold {
  std::size_t first;
  const char* header;
  std::vector<std::string> times;
};

std::string hours_and_minutes(Seconds clock) {
  return fmt::format("{:02}:{:02}", clock / seconds_per_hour % 24, clock / 60 % 60);
}

std::optional<CellTime> time_without_date(std::string_view cell) {
  const auto time = read_cell_time(cell);
  return time && !time->start.date && time->start.clock ? time : std::nullopt;
}

// Equal steps through one whole day. If midnight comes last, each time is the end of its step.
std::optional<Fold> fold_of_day(const Cells& cells, std::size_t header, std::size_t first) {
  std::vector<Seconds> clocks;
  bool are_ranges = false;
  while (const auto time = time_without_date(cells.at(header, first + clocks.size()))) {
    clocks.push_back(time->start.clock.value_or(0));
    are_ranges = time->end.has_value();
  }
  if (clocks.size() < 2) return std::nullopt;
  const Seconds step = seconds_per_day / std::ssize(clocks);
  if (step == 0 || step % 60 != 0 || step * std::ssize(clocks) != seconds_per_day) {
    return std::nullopt;
  }
  const Seconds shift = !are_ranges && clocks[0] == step ? step : 0;
  Fold fold{first, "time of day", {}};
  for (const Seconds clock : clocks) {
    const Seconds start = step * std::ssize(fold.times);
    if (time_of_day(clock) != time_of_day(start + shift)) return std::nullopt;
    fold.times.push_back(hours_and_minutes(start));
    if (are_ranges || shift > 0) fold.times.back() += " - " + hours_and_minutes(start + step);
  }
  return fold;
}

// Only from January to December: of any other order, it is not known which months have the year.
std::optional<Fold> fold_of_year(const Cells& cells, std::size_t header, std::size_t first) {
  Fold fold{first, "month", {}};
  for (int month = 1; month <= 12; ++month) {
    std::string_view name = cells.at(header, first + month - 1);
    if (name.ends_with('.')) name.remove_suffix(1);
    if (month_named(name) != month) return std::nullopt;
    fold.times.push_back(std::to_string(month));
  }
  return fold;
}

std::optional<Fold> find_fold(const Cells& cells, const Layout& layout) {
  if (layout.header.empty() || layout.body.empty()) return std::nullopt;
  const std::size_t header = layout.header[0];
  bool has_year = false;
  bool has_date = false;
  for (std::size_t column = 0; column < std::min(layout.columns, most_labels); ++column) {
    if (has_date && time_without_date(cells.at(header, column))) {
      return fold_of_day(cells, header, column);
    }
    if (auto fold = has_year ? fold_of_year(cells, header, column) : std::nullopt) return fold;
    const auto time = read_cell_time(cells.at(layout.body[0], column));
    has_date = has_date || has_word(cells.at(header, column), {"date", "datum"}) ||
               (time && time->start.date && time->start.clock.value_or(0) == 0);
    has_year = has_year || part_named(cells.at(header, column)) == TimeColumn::Role::year;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Cells> unfold_times(const Cells& cells, Layout& layout) {
  const std::optional<Fold> fold = find_fold(cells, layout);
  if (!fold) return std::nullopt;
  const std::size_t after = fold->first + fold->times.size();
  Cells unfolded(cells.file());
  const auto add_row = [&](std::size_t row, std::string_view time, std::string_view value) {
    for (std::size_t column = 0; column < fold->first; ++column) {
      unfolded.add_cell(cells.at(row, column));
    }
    unfolded.add_cell(time);
    unfolded.add_cell(value);
    for (std::size_t column = after; column < cells.extent(row); ++column) {
      unfolded.add_cell(cells.at(row, column));
    }
    unfolded.end_row(cells.place(row).line);
  };
  for (std::size_t row = 0; row < layout.title_rows; ++row) {
    for (std::size_t column = 0; column < cells.width(row); ++column) {
      unfolded.add_cell(cells.at(row, column));
    }
    unfolded.end_row(cells.place(row).line);
  }
  Layout found{.header = {static_cast<std::uint32_t>(unfolded.rows())},
               .columns = layout.columns - fold->times.size() + 2,
               .title_rows = unfolded.rows()};
  add_row(layout.header[0], fold->header, "value");
  for (const std::size_t row : layout.body) {
    for (std::size_t k = 0; k < fold->times.size(); ++k) {
      found.body.push_back(static_cast<std::uint32_t>(unfolded.rows()));
      add_row(row, fold->times[k], cells.at(row, fold->first + k));
    }
  }
  layout = std::move(found);
  return unfolded;
}

}  // namespace netwatt
