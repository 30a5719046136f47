#include "service/sources/track.hpp"

#include <algorithm>
#include <cmath>

namespace netwatt::service {

void Track::add(const Row& row) { add(row, 1); }

void Track::restore(const Row& row, Seconds covered) {
  const std::optional<Seconds> unsaved = changed_from_;
  add(row, static_cast<double>(covered) / static_cast<double>(row.end - row.start));
  changed_from_ = unsaved;
}

void Track::add(const Row& row, double share_covered) {
  for (Seconds start = grid_.start_of(row.start); start < row.end; start += grid_.step) {
    const Seconds overlap = std::min(row.end, start + grid_.step) - std::max(row.start, start);
    const Seconds covered = std::llround(share_covered * static_cast<double>(overlap));
    if (covered <= 0) continue;
    Cell& cell = cells_[start];
    cell.covered += covered;
    cell.mean += (row.value - cell.mean) *
                 (static_cast<double>(covered) / static_cast<double>(cell.covered));
    note_change(start);
  }
}

bool Track::replace(const std::vector<Row>& rows) { return merge(rows, true); }

bool Track::fill(const std::vector<Row>& rows) { return merge(rows, false); }

bool Track::merge(const std::vector<Row>& rows, bool replaces) {
  Track given(grid_);
  for (const Row& row : rows) given.add(row);
  bool has_changed = false;
  for (const auto& [start, cell] : given.cells_) {
    Cell& own = cells_[start];
    const bool is_taken = is_whole(own) ? replaces && is_whole(cell) : cell.covered >= own.covered;
    if (!is_taken || own == cell) continue;
    own = cell;
    has_changed = true;
    note_change(start);
  }
  return has_changed;
}

void Track::forget_before(Seconds moment) {
  cells_.erase(cells_.begin(), cells_.lower_bound(moment));
}

void Track::forget_from(Seconds moment) { cells_.erase(cells_.lower_bound(moment), cells_.end()); }

std::optional<double> Track::at(Seconds moment) const {
  const auto found = cells_.find(grid_.start_of(moment));
  if (found == cells_.end() || !is_whole(found->second)) return std::nullopt;
  return found->second.mean;
}

void Track::note_change(Seconds start) {
  changed_from_ = std::min(changed_from_.value_or(start), start);
}

}  // namespace netwatt::service
