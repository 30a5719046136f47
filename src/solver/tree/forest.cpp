#include "solver/tree/forest.hpp"

#include <algorithm>
#include <utility>

#include "solver/kkt/ordering.hpp"

namespace netwatt::solver {
namespace {

constexpr int no_part = -1;

/// Takes away rows that have one variable left, from the outside in. So each root is at the centre
/// of its tree, and scenarios meet only there.
class Peeling {
 public:
  explicit Peeling(const Program& program) : program_(program), columns_(program.variables()) {
    for (int row = 0; row < program.rows(); ++row) {
      for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
        Incidence& column = columns_[program.column[k]];
        column = {column.rows_left + 1, column.rows ^ row, row};
      }
    }
  }

  std::optional<Forest> run() {
    // A forest has fewer edges than nodes, and a twin is one node and two edges.
    const int twins = find_twins();
    if (count_of(program_.column) - twins >= program_.variables() + program_.rows()) return {};
    count_open_variables();
    for (std::size_t next = 0; next < ready_.size(); ++next) peel(ready_[next]);
    if (count_of(ready_) < program_.rows()) return {};
    return std::move(forest_);
  }

 private:
  struct Incidence {
    int rows_left = 0;
    int rows = 0;  ///< The exclusive or of those, which is the last one once it is alone.
    int last_row = 0;
    bool operator==(const Incidence&) const = default;
  };

  bool is_second_twin(int j) const { return j > 0 && forest_.has_twin[j - 1] != 0; }
  bool is_open(int j) const { return columns_[j].rows_left > 1; }

  int find_twins() {
    int twins = 0;
    forest_.has_twin.assign(program_.variables(), 0);
    for (int j = 0; j < program_.variables(); ++j) {
      if (columns_[j].rows_left == 0) forest_.loners.push_back(j);
      if (j == 0 || columns_[j].rows_left != 2 || columns_[j] != columns_[j - 1]) continue;
      if (is_second_twin(j - 1)) continue;
      forest_.has_twin[j - 1] = 1;
      ++twins;
    }
    return twins;
  }

  void count_open_variables() {
    below_.assign(program_.variables(), no_part);
    sibling_.resize(program_.rows());
    top_.resize(program_.rows());
    open_variables_.assign(program_.rows(), 0);
    ready_.reserve(program_.rows());
    forest_.branches.reserve(program_.rows());
    forest_.joins.reserve(program_.column.size());
    for (int row = 0; row < program_.rows(); ++row) {
      for (int k = program_.row_start[row]; k < program_.row_start[row + 1]; ++k) {
        const int j = program_.column[k];
        if (is_open(j) && !is_second_twin(j)) ++open_variables_[row];
      }
      if (open_variables_[row] <= 1) ready_.push_back(row);
    }
  }

  int join(Forest::Kind kind, int a, int b) {
    forest_.joins.push_back({kind, a, b});
    return program_.variables() + program_.rows() + count_of(forest_.joins) - 1;
  }

  /// Joins many parts in pairs, so that none is copied often; and a few in turn, so that the last,
  /// which is likely the longest, is copied once.
  int join_all(Forest::Kind kind, std::vector<int>& parts) {
    constexpr std::size_t few = 4;
    while (parts.size() > few) {
      for (std::size_t k = 0; k < parts.size(); k += 2) {
        parts[k / 2] = k + 1 < parts.size() ? join(kind, parts[k], parts[k + 1]) : parts[k];
      }
      parts.resize((parts.size() + 1) / 2);
    }
    int joined = parts.front();
    for (std::size_t k = 1; k < parts.size(); ++k) joined = join(kind, joined, parts[k]);
    return joined;
  }

  /// The part that stands for a variable with all the rows below it.
  int close(int j) {
    if (below_[j] == no_part) return j;
    if (forest_.has_twin[j] != 0) return join(Forest::Kind::twins, top_[below_[j]], j);
    costs_.clear();
    for (int row = below_[j]; row != no_part; row = sibling_[row]) costs_.push_back(top_[row]);
    return join(Forest::Kind::series, join_all(Forest::Kind::series, costs_), j);
  }

  void peel(int row) {
    int above = -1;
    terms_.assign(1, program_.variables() + row);
    for (int k = program_.row_start[row]; k < program_.row_start[row + 1]; ++k) {
      const int j = program_.column[k];
      if (is_second_twin(j)) continue;
      if (is_open(j)) {
        above = k;
      } else {
        terms_.push_back(j);
      }
    }
    const auto age = [&](int j) { return below_[j] == no_part ? j : top_[below_[j]]; };
    std::sort(terms_.begin() + 1, terms_.end(), [&](int a, int b) { return age(a) < age(b); });
    for (std::size_t k = 1; k < terms_.size(); ++k) terms_[k] = close(terms_[k]);
    top_[row] = join_all(Forest::Kind::parallel, terms_);
    forest_.branches.push_back({row, above});
    if (above < 0) return forest_.roots.push_back(top_[row]);

    const int j = program_.column[above];
    sibling_[row] = std::exchange(below_[j], row);
    Incidence& column = columns_[j];
    column.rows ^= row;
    if (--column.rows_left == 1 && --open_variables_[column.rows] == 1) {
      ready_.push_back(column.rows);
    }
  }

  const Program& program_;
  Forest forest_;
  std::vector<Incidence> columns_;
  std::vector<int> below_;           ///< By variable, the first of the rows below it.
  std::vector<int> sibling_;         ///< By row, the next of those.
  std::vector<int> top_;             ///< By row, the part that stands for it.
  std::vector<int> open_variables_;  ///< By row, those that are still in another row.
  std::vector<int> ready_;
  std::vector<int> terms_;
  std::vector<int> costs_;
};

}  // namespace

std::optional<Forest> Forest::of(const Program& program) {
  // Too many edges, even if every second variable were a twin.
  const int edges = count_of(program.column) - program.variables() / 2;
  if (edges >= program.variables() + program.rows()) return {};
  return Peeling(program).run();
}

}  // namespace netwatt::solver
