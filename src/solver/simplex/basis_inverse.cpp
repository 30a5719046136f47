#include "solver/simplex/basis_inverse.hpp"

#include <algorithm>

namespace netwatt {
namespace {

int place_among(std::span<const int> variables, int variable) {
  return static_cast<int>(std::find(variables.begin(), variables.end(), variable) -
                          variables.begin());
}

}  // namespace

void BasisInverse::make_room() {
  if (size_ < std::ssize(lines_)) return;
  const std::size_t places = 2 * lines_.size() + 16;
  basic_.resize(places);
  tight_.resize(places);
  entries_.resize(places);
  lines_.resize(places);
  for (std::vector<double>& line : lines_) line.resize(places);
}

void BasisInverse::spread_row(const Program& program, int row, std::vector<double>& dense) const {
  dense.assign(columns_, 0);
  for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
    dense[program.column[k]] = program.coefficient[k];
  }
}

// A row's line and entries go in the spare place, where `exchange` expects them.
std::span<const double> BasisInverse::express(const Program& program, int variable) {
  make_room();
  if (variable < columns_) return line(place_among(basic(), variable));
  spread_row(program, variable - columns_, entries_[size_]);
  double* sum = lines_[size_].data();
  std::fill_n(sum, size_, 0);
  for (int place = 0; place < size_; ++place) {
    const double factor = entries_[size_][basic_[place]];
    if (factor == 0) continue;
    const double* own = lines_[place].data();
    for (int k = 0; k < size_; ++k) sum[k] += factor * own[k];
  }
  return line(size_);
}

// How each basic column moves with the entering one, while the tight rows stay as they are.
void BasisInverse::border_with_column(int entering, int lines) {
  for (int place = 0; place < lines; ++place) lines_[place][size_] = 0;
  for (int k = 0; k < size_; ++k) {
    const double entry = entries_[k][entering];
    if (entry == 0) continue;
    for (int place = 0; place < size_; ++place) lines_[place][size_] -= lines_[place][k] * entry;
  }
}

// A Jordan exchange on the inverse, bordered by a leaving row or an entering column. The line of a
// row that has come loose is then dropped, as is the place of a column that is no longer basic.
void BasisInverse::exchange(int leaving, int entering, double pivot) {
  const bool row_leaves = leaving >= columns_;
  const bool column_enters = entering < columns_;
  const int height = size_ + (row_leaves ? 1 : 0);
  const int width = size_ + (column_enters ? 1 : 0);
  const int down = row_leaves ? size_ : place_among(basic(), leaving);
  const int across = column_enters ? size_ : place_among(tight(), entering);
  if (column_enters) border_with_column(entering, height);

  double* pivot_line = lines_[down].data();
  pivot_line[across] = -1;
  const double scale = -1 / pivot;
  for (int k = 0; k < width; ++k) pivot_line[k] *= scale;
  for (int place = 0; place < height; ++place) {
    double* own = lines_[place].data();
    const double factor = own[across];
    if (place == down || factor == 0) continue;
    own[across] = 0;
    for (int k = 0; k < width; ++k) own[k] += factor * pivot_line[k];
  }
  basic_[down] = entering;
  tight_[across] = leaving;
  if (row_leaves) std::swap(entries_[across], entries_[size_]);

  size_ = column_enters ? height : height - 1;
  if (!column_enters) {
    std::swap(lines_[down], lines_[size_]);
    basic_[down] = basic_[size_];
  }
  if (!row_leaves) {
    for (int place = 0; place < size_; ++place) lines_[place][across] = lines_[place][size_];
    std::swap(entries_[across], entries_[size_]);
    tight_[across] = tight_[size_];
  }
}

void BasisInverse::renumber(int from, int to) { tight_[place_among(tight(), from)] = to; }

}  // namespace netwatt
