#include "solver/kkt/pivot_matching.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace netwatt::solver {
namespace {

constexpr int nobody = -1;
/// Moving a variable in more rows than this could fill the factor.
constexpr int most_rows_to_move = 24;
constexpr int most_rows_searched = 200;

class PivotMatching {
 public:
  PivotMatching(const KktStructure& structure, std::span<const int> order)
      : structure_(structure),
        row_start_(structure.rows + 1),
        row_variables_(structure.first_link_entry),
        rows_of_(structure.variables),
        waiting_node_(structure.variables, nobody),
        position_(order.size()),
        row_of_(structure.variables, nobody),
        variable_of_(structure.rows, nobody),
        reached_by_(structure.variables, nobody),
        reached_from_(structure.variables) {
    for (const Entry& entry : structure.own_entries()) {
      ++row_start_[entry.row];
      ++rows_of_[entry.column];
    }
    std::partial_sum(row_start_.begin(), row_start_.end(), row_start_.begin());
    for (const Entry& entry : structure.own_entries())
      row_variables_[--row_start_[entry.row]] = entry.column;
    for (int k = 0; k < count_of(structure.kept); ++k)
      waiting_node_[structure.kept[k]] = structure.rows + k;
    for (int k = 0; k < count_of(order); ++k) position_[order[k]] = k;
  }

  /// Notes that a kept variable is eliminated. Returns false if it already was.
  bool release(int node) {
    return std::exchange(waiting_node_[structure_.kept[node - structure_.rows]], nobody) != nobody;
  }

  /// Matches a row by an augmenting path. Returns the node that must go before it, if any.
  int match(int row) {
    int best = nobody;
    queue_.assign(1, row);
    for (int next = 0; next < std::min(count_of(queue_), most_rows_searched); ++next) {
      const int from = queue_[next];
      for (int k = row_start_[from]; k < row_start_[from + 1]; ++k) {
        const int j = row_variables_[k];
        if (reached_by_[j] == row || is_unreliable(j)) continue;
        reached_by_[j] = row;
        reached_from_[j] = from;
        if (waiting_node_[j] != nobody) {
          if (is_movable(j) && (best == nobody || comes_before(j, best))) best = j;
        } else if (row_of_[j] == nobody) {
          augment(j);
          return nobody;
        } else {
          queue_.push_back(row_of_[j]);
        }
      }
    }
    if (best == nobody) return nobody;
    augment(best);
    return std::exchange(waiting_node_[best], nobody);
  }

 private:
  /// A variable in one row, such as a generator, mostly ends on a bound and gives a tiny pivot.
  bool is_unreliable(int j) const {
    return rows_of_[j] == 1 && j < structure_.pattern.variables &&
           structure_.pattern.is_free[j] == 0;
  }
  bool is_movable(int j) const { return rows_of_[j] <= most_rows_to_move; }
  bool comes_before(int j, int other) const {
    return position_[waiting_node_[j]] < position_[waiting_node_[other]];
  }

  void augment(int j) {
    while (j != nobody) {
      row_of_[j] = reached_from_[j];
      j = std::exchange(variable_of_[reached_from_[j]], j);
    }
  }

  const KktStructure& structure_;
  std::vector<int> row_start_;
  std::vector<int> row_variables_;
  std::vector<int> rows_of_;       ///< By variable, how many rows it is in.
  std::vector<int> waiting_node_;  ///< By variable, its node if it is kept and not yet eliminated.
  std::vector<int> position_;

  std::vector<int> row_of_;
  std::vector<int> variable_of_;
  std::vector<int> reached_by_;  ///< By variable, the last search that reached it.
  std::vector<int> reached_from_;
  std::vector<int> queue_;
};

}  // namespace

std::vector<int> with_sound_pivots(const KktStructure& structure, std::span<const int> order) {
  PivotMatching matching(structure, order);
  const int first_link = structure.rows + count_of(structure.kept);
  std::vector<int> sound;
  sound.reserve(order.size());
  for (const int node : order) {
    if (node < structure.rows) {
      if (const int before = matching.match(node); before != nobody) sound.push_back(before);
    } else if (node < first_link && !matching.release(node)) {
      continue;
    }
    sound.push_back(node);
  }
  return sound;
}

}  // namespace netwatt::solver
