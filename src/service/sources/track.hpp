#pragma once

#include <map>
#include <optional>
#include <vector>

#include "netwatt/time.hpp"

namespace netwatt::service {

/// A value that holds from `start` up to `end`.
struct Row {
  Seconds start = 0;
  Seconds end = 0;
  double value = 0;
};

/// Periods of equal length, one of which starts at `anchor`.
struct Grid {
  /// The start of the period that holds `moment`.
  Seconds start_of(Seconds moment) const {
    return moment - ((moment - anchor) % step + step) % step;
  }

  Seconds anchor = 0;
  Seconds step = 3600;
};

/// The course of one column, as a mean for each period.
class Track {
 public:
  struct Cell {
    double mean = 0;
    Seconds covered = 0;  ///< How much of the period the mean is taken over.

    bool operator==(const Cell&) const = default;
  };

  explicit Track(Grid grid) : grid_(grid) {}

  /// Adds to the means of the periods that the row touches.
  void add(const Row& row);
  /// Gives each period that the rows cover their mean. Returns whether that changed one.
  bool replace(const std::vector<Row>& rows);
  /// Likewise, but only where the track has a gap.
  bool fill(const std::vector<Row>& rows);
  /// Takes a period as the history kept it, perhaps at another step.
  void restore(const Row& row, Seconds covered);
  void forget_before(Seconds moment);
  void forget_from(Seconds moment);

  const Grid& grid() const { return grid_; }
  /// By the start of their periods.
  const std::map<Seconds, Cell>& cells() const { return cells_; }
  /// A period that was measured for less than half its length is a gap.
  bool is_whole(const Cell& cell) const { return 2 * cell.covered >= grid_.step; }
  /// The mean of the period that holds `moment`, unless that is a gap.
  std::optional<double> at(Seconds moment) const;
  /// The start of the first period that has changed since `note_saved`.
  std::optional<Seconds> unsaved_from() const { return changed_from_; }
  void note_saved() { changed_from_.reset(); }

 private:
  bool merge(const std::vector<Row>& rows, bool replaces);
  void add(const Row& row, double share_covered);
  void note_change(Seconds start);

  Grid grid_;
  std::map<Seconds, Cell> cells_;
  std::optional<Seconds> changed_from_;
};

}  // namespace netwatt::service
