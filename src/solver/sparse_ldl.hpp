// A sparse symmetric system  A X = B,  for many right-hand sides.
//
// A is factored once as L D Lᵀ in a minimum degree order, without pivoting. The right-hand sides
// are then solved several at a time, each in a vector lane, so that one pass over L serves them
// all. Tinney and Walker, "Direct solutions of sparse network equations by optimally ordered
// triangular factorization".

#pragma once

#include <array>
#include <span>
#include <vector>

namespace netwatt {

class SparseLdl {
 public:
  static constexpr int lanes = 8;
  using Lanes = std::array<double, lanes>;

  /// An entry off the diagonal stands for its mirror image too. Entries in one place add up.
  struct Entry {
    int row;
    int column;
    double value;
  };

  /// False if a pivot vanishes, as it does in a singular matrix.
  bool factor(int size, std::span<const Entry> entries);
  /// Where `solve` expects a row of B, and leaves that row of X.
  int position(int row) const { return position_[row]; }
  /// May run on several threads at once.
  void solve(std::span<Lanes> values) const;

 private:
  std::vector<int> position_;
  // L by columns, each starting with its entry of D.
  std::vector<int> start_;
  std::vector<int> row_;
  std::vector<double> value_;
};

}  // namespace netwatt
