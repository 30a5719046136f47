#include "algorithms/tie_pieces.hpp"

#include <algorithm>
#include <utility>

#include "parallel/parallel.hpp"
#include "program/reduced_face.hpp"
#include "solver/convex_solver.hpp"
#include "solver/second_try.hpp"

namespace netwatt {
namespace {

// Enough to outweigh a solve's fixed cost, and few enough to stay in the processor's cache.
constexpr std::size_t least_piece = 2000;

// A magnitude is linear where the sign is certain. Its loss stands in for that of a cone's flow.
void simplify_magnitudes(const Program& program, const OptimalFace& face,
                         std::vector<TieWeight>& weights) {
  for (const Cone& cone : program.cones) {
    if (program.lower[cone.x] < 0) weights[cone.x].magnitude = 0;
  }
  for (int j = 0; j < program.variables(); ++j) {
    if (face.variable_is_pinned[j]) weights[j] = {};
    if (program.lower[j] >= 0) weights[j].linear += std::exchange(weights[j].magnitude, 0);
  }
}

class PieceSolver {
 public:
  PieceSolver(const Program& source, const ReducedFace& face, std::span<const TieWeight> weights)
      : source_(source), face_(face), weights_(weights), first_(weights.size()) {}

  // Writes the leaders' new values. Several pieces may be solved at once.
  void solve(const ReducedFace::Piece& piece, const InteriorPointSettings& settings,
             std::span<double> settled) {
    Program program;
    for (const int j : piece.variables) add_variable(j, program);
    add_rows(piece, program);
    for (const int index : piece.cones) {
      Cone cone = source_.cones[index];
      for (int* j : {&cone.x, &cone.u, &cone.v}) *j = *j == Cone::none ? *j : first_[*j];
      program.cones.push_back(cone);
    }
    Solution solution;
    ConvexSolver().solve(program, settings, solution);
    if (solution.outcome == Outcome::stalled) solve_otherwise(program, settings, solution);
    if (solution.outcome != Outcome::optimal) return;
    for (const int j : piece.variables) {
      settled[j] = solution.x[first_[j]] - (is_split(j) ? solution.x[first_[j] + 1] : 0);
    }
  }

 private:
  // Into its positive and its negative part, next to each other.
  bool is_split(int j) const {
    return weights_[j].magnitude != 0 && face_.lower(j) < 0 && face_.upper(j) > 0;
  }

  void add_variable(int j, Program& program) {
    const auto [linear, magnitude] = weights_[j];
    first_[j] = program.variables();
    if (is_split(j)) {
      program.add_variable(0, face_.upper(j), magnitude + linear);
      program.add_variable(0, -face_.lower(j), magnitude - linear);
    } else {
      const double sign = face_.lower(j) < 0 ? -1 : 1;
      program.add_variable(face_.lower(j), face_.upper(j), linear + sign * magnitude);
    }
  }

  void add_rows(const ReducedFace::Piece& piece, Program& program) const {
    std::vector<Term> of_leaders;
    std::vector<Term> terms;
    for (const int row : piece.rows) {
      const auto [low, high] = face_.write_row(row, of_leaders);
      terms.clear();
      for (const auto [j, coefficient] : of_leaders) {
        terms.push_back({first_[j], coefficient});
        if (is_split(j)) terms.push_back({first_[j] + 1, -coefficient});
      }
      program.add_row(low, terms, high);
    }
  }

  const Program& source_;
  const ReducedFace& face_;
  std::span<const TieWeight> weights_;
  std::vector<int> first_;  // Where each leader is in the program of its piece.
};

}  // namespace

std::vector<double> settle_in_pieces(const Program& program, const OptimalFace& face,
                                     std::span<const double> x, std::vector<TieWeight> weights,
                                     InteriorPointSettings settings) {
  settings.start = nullptr;
  const int variables = program.variables();
  simplify_magnitudes(program, face, weights);
  std::vector<bool> has_kink(variables);
  for (int j = 0; j < variables; ++j) has_kink[j] = weights[j].magnitude != 0;
  const ReducedFace reduced(program, face, x, has_kink);

  std::vector<bool> is_weighed = std::move(has_kink);
  for (int j = 0; j < variables; ++j) {
    const auto [leader, factor] = reduced.link(j);
    if (leader == ReducedFace::pinned || weights[j].linear == 0) continue;
    is_weighed[leader] = true;
    if (leader != j) weights[leader].linear += factor * weights[j].linear;
  }

  const std::vector<ReducedFace::Piece> pieces = reduced.pieces(is_weighed, least_piece);
  std::vector<double> settled(x.begin(), x.end());
  PieceSolver solver(program, reduced, weights);
  parallel_for(static_cast<int>(pieces.size()), settings.threads,
               [&](int piece, int /*worker*/) { solver.solve(pieces[piece], settings, settled); });
  for (int j = 0; j < variables; ++j) {
    const auto [leader, factor] = reduced.link(j);
    if (leader == ReducedFace::pinned || leader == j) continue;
    settled[j] += factor * (settled[leader] - x[leader]);
  }
  return settled;
}

}  // namespace netwatt
