#include "tables/formats/series_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netwatt {
namespace {

using Piece = ListedSeries::Piece;

// Leaves the values in order and without overlap, or returns two that contradict each other.
std::optional<std::pair<Piece, Piece>> remove_overlaps(ListedSeries& series) {
  std::erase_if(series.pieces, [](const Piece& piece) { return std::isnan(piece.value); });
  std::ranges::stable_sort(series.pieces, {}, &Piece::start);
  std::vector<Piece> kept;
  for (const Piece& piece : series.pieces) {
    if (kept.empty() || kept.back().end <= piece.start) {
      kept.push_back(piece);
      continue;
    }
    Piece& last = kept.back();
    const bool is_same_stretch = last.start == piece.start && last.end == piece.end;
    if (last.value != piece.value || (series.holds_amounts && !is_same_stretch)) {
      return std::pair(last, piece);
    }
    last.end = std::max(last.end, piece.end);
  }
  series.pieces = std::move(kept);
  return std::nullopt;
}

// Each moment at which a piece starts or ends, with the line of one that starts there if any does.
std::vector<std::pair<Seconds, int>> edges_of(const std::vector<ListedSeries>& series) {
  std::vector<std::pair<Seconds, int>> edges;
  for (const auto edge : {&Piece::start, &Piece::end}) {
    for (const ListedSeries& each : series) {
      for (const Piece& piece : each.pieces) edges.emplace_back(piece.*edge, piece.line);
    }
  }
  std::ranges::stable_sort(edges, {}, &std::pair<Seconds, int>::first);
  const auto coincide = [](const auto& a, const auto& b) { return a.first == b.first; };
  edges.erase(std::unique(edges.begin(), edges.end(), coincide), edges.end());
  return edges;
}

}  // namespace

bool contradicts_itself(ListedSeries series) { return remove_overlaps(series).has_value(); }

OpenedFile table_of_series(std::vector<ListedSeries> series, const Place& file, const char* format,
                           const Zone& clock, bool as_readings) {
  const auto edges = edges_of(series);
  std::vector<Heading> headings{{"start"}, {"end"}};
  for (ListedSeries& each : series) {
    headings.push_back(each.heading);
    const auto clash = remove_overlaps(each);
    if (!clash) continue;
    throw InputError({file.file, clash->second.line},
                     fmt::format("{} has two values for {}: {} here, and {} on line {}",
                                 quote(each.heading.name), clock.format(clash->second.start),
                                 clash->second.value, clash->first.value, clash->first.line),
                     "Remove one of them, or download the series one at a time.");
  }

  TableWriter table(file, headings);
  table.expect_rows(edges.size());
  std::vector<std::size_t> next(series.size());
  for (std::size_t row = 0; row + 1 < edges.size(); ++row) {
    const Seconds start = edges[row].first;
    const Seconds end = edges[row + 1].first;
    table.add_interval(start, end, clock, as_readings);
    for (std::size_t k = 0; k < series.size(); ++k) {
      const std::vector<Piece>& pieces = series[k].pieces;
      while (next[k] < pieces.size() && pieces[next[k]].end <= start) ++next[k];
      if (next[k] == pieces.size() || pieces[next[k]].start > start) {
        table.add_cell({});
        continue;
      }
      const Piece& piece = pieces[next[k]];
      const double share =
          static_cast<double>(end - start) / static_cast<double>(piece.end - piece.start);
      table.add_cell(fmt::format("{}", piece.value * (series[k].holds_amounts ? share : 1)));
    }
    table.end_row(edges[row].second);
  }
  OpenedFile opened = std::move(table).finish(format);
  opened.decimal = '.';
  if (as_readings) opened.facts.zone = clock;
  return opened;
}

}  // namespace netwatt
