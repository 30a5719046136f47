#include "algorithms/reduced_face.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/disjoint_sets.hpp"

namespace netwatt {
namespace {

// Where a move cancels x, only the point's error is left, which a solver would take for a scale.
double after_move(double x, double move) {
  return std::abs(x + move) <= 1e-10 * std::abs(x) ? 0 : x + move;
}

}  // namespace

void ReducedFace::open(const Program& program, const OptimalFace& face, std::span<const double> x) {
  program_ = &program;
  face_ = &face;
  x_ = x;
  room_.assign(x.size(), {});
  for (int j = 0; j < program.variables(); ++j) {
    if (face.variable_is_pinned[j]) continue;
    room_[j] = {std::min(0.0, program.lower[j] - x[j]), std::max(0.0, program.upper[j] - x[j])};
  }
}

void ReducedFace::keep_whole(const Program& program, const OptimalFace& face,
                             std::span<const double> x) {
  open(program, face, x);
  is_whole_ = true;
  const auto list = [](std::vector<int>& indices, int count) {
    indices.resize(count);
    std::iota(indices.begin(), indices.end(), 0);
  };
  list(whole_.variables, program.variables());
  list(whole_.rows, program.rows());
  list(whole_.cones, program.extent().cones);
}

void ReducedFace::reduce(const Program& program, const OptimalFace& face, std::span<const double> x,
                         std::span<const char> must_lead) {
  open(program, face, x);
  is_whole_ = false;
  must_lead_.assign(must_lead.begin(), must_lead.end());
  links_.resize(x.size());
  for (int j = 0; j < program.variables(); ++j) {
    links_[j] = face.variable_is_pinned[j] ? Link{pinned, 0} : Link{j, 1};
  }
  rows_.resize(program.rows());
  cones_.clear();
  keep_open_cones();

  constexpr int sweeps = 2;
  std::iota(rows_.begin(), rows_.end(), 0);
  std::vector<Term> terms;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    std::erase_if(rows_, [&](int row) { return remove_row(row, terms); });
  }
  for (int j = 0; j < program.variables(); ++j) shorten(j);
}

// Their variables all stay; a pinned one has no room.
void ReducedFace::keep_open_cones() {
  for (int index = 0; index < std::ssize(program_->cones); ++index) {
    const Cone& cone = program_->cones[index];
    if (is_pinned(cone)) continue;
    cones_.push_back(index);
    for (const int j : {cone.x, cone.u, cone.v}) {
      if (j == Cone::none) continue;
      links_[j] = {j, 1};
      must_lead_[j] = 1;
    }
  }
}

// Links a variable straight to the end of its chain of leaders, halving the chain on the way.
ReducedFace::Link ReducedFace::shorten(int variable) {
  Link end{variable, 1};
  while (end.leader != pinned && links_[end.leader].leader != end.leader) {
    Link& step = links_[end.leader];
    if (step.leader != pinned) {
      step = {links_[step.leader].leader, step.factor * links_[step.leader].factor};
    }
    end = {step.leader, end.factor * step.factor};
  }
  return links_[variable] = end;
}

// The links of the row's variables must be short.
void ReducedFace::collect(int row, std::vector<Term>& terms) const {
  terms.clear();
  for (int k = program_->row_start[row]; k < program_->row_start[row + 1]; ++k) {
    const Link link = is_whole_ ? Link{program_->column[k], 1} : links_[program_->column[k]];
    if (link.leader == pinned) continue;
    terms.push_back({link.leader, link.factor * program_->coefficient[k]});
  }
  if (is_whole_) return;
  std::sort(terms.begin(), terms.end(), [](Term a, Term b) { return a.variable < b.variable; });
  for (std::size_t i = 1; i < terms.size(); ++i) {
    if (terms[i].variable != terms[i - 1].variable) continue;
    const double earlier = std::exchange(terms[i - 1].coefficient, 0);
    const double sum = terms[i].coefficient + earlier;
    terms[i].coefficient = std::abs(sum) <= 1e-13 * std::abs(earlier) ? 0 : sum;
  }
  std::erase_if(terms, [](Term term) { return term.coefficient == 0; });
}

// Makes factor × the leader's move stay within `room`.
void ReducedFace::narrow(int leader, double factor, Room room) {
  if (factor < 0) std::swap(room.down, room.up);
  room_[leader] = {std::max(room_[leader].down, room.down / factor),
                   std::min(room_[leader].up, room.up / factor)};
}

bool ReducedFace::make_follow(Term follower, Term leader) {
  constexpr double largest_factor = 1e3;  // It multiplies the leader's error.
  const double factor = -leader.coefficient / follower.coefficient;
  if (must_lead_[follower.variable] || std::abs(factor) > largest_factor) return false;
  links_[follower.variable] = {leader.variable, factor};
  narrow(leader.variable, factor, room_[follower.variable]);
  return true;
}

bool ReducedFace::remove_row(int row, std::vector<Term>& terms) {
  for (int k = program_->row_start[row]; k < program_->row_start[row + 1]; ++k) {
    shorten(program_->column[k]);
  }
  collect(row, terms);
  const bool is_equation = face_->row_is_pinned[row] != 0;
  if (terms.size() == 2 && is_equation) {
    if (std::abs(terms[0].coefficient) > std::abs(terms[1].coefficient)) {
      std::swap(terms[0], terms[1]);
    }
    return make_follow(terms[1], terms[0]) || make_follow(terms[0], terms[1]);
  }
  if (terms.size() != 1) return terms.empty();
  const auto [leader, coefficient] = terms[0];
  if (is_equation) {
    room_[leader] = {0, 0};
    if (!must_lead_[leader]) links_[leader] = {pinned, 0};
  } else {
    const double activity = program_->row_activity(row, x_);
    narrow(leader, coefficient,
           {program_->row_lower[row] - activity, program_->row_upper[row] - activity});
  }
  return true;
}

double ReducedFace::lower(int leader) const { return after_move(x_[leader], room_[leader].down); }

double ReducedFace::upper(int leader) const { return after_move(x_[leader], room_[leader].up); }

// A pinned row stays where the point has it, so that the point is exactly feasible.
std::pair<double, double> ReducedFace::write_row(int row, std::vector<Term>& terms) const {
  collect(row, terms);
  double of_leaders = 0;
  for (const Term& term : terms) of_leaders += term.coefficient * x_[term.variable];
  if (face_->row_is_pinned[row]) return {of_leaders, of_leaders};
  const double rest = program_->row_activity(row, x_) - of_leaders;
  return {program_->row_lower[row] - rest, program_->row_upper[row] - rest};
}

std::vector<ReducedFace::Piece> ReducedFace::pieces(
    std::size_t least_variables, const std::function<Need(int)>& need_of_leader) const {
  const int variables = program_->variables();
  DisjointSets sets(variables);
  std::vector<int> leader_of_row(rows_.size(), pinned);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    for (int k = program_->row_start[rows_[i]]; k < program_->row_start[rows_[i] + 1]; ++k) {
      const int leader = links_[program_->column[k]].leader;
      if (leader == pinned) continue;
      if (leader_of_row[i] == pinned) leader_of_row[i] = leader;
      sets.join(leader_of_row[i], leader);
    }
  }
  for (const int index : cones_) {
    const Cone& cone = program_->cones[index];
    sets.join(cone.x, cone.u);
    if (cone.v != Cone::none) sets.join(cone.x, cone.v);
  }

  std::vector<int> size(variables);
  std::vector<int> equations(variables);
  std::vector<Need> need(variables);
  for (int j = 0; j < variables; ++j) {
    if (links_[j].leader != j) continue;
    const int set = sets.find(j);
    ++size[set];
    if (need[set] != Need::always) need[set] = std::max(need[set], need_of_leader(j));
  }
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    if (leader_of_row[i] != pinned && face_->row_is_pinned[rows_[i]]) {
      ++equations[sets.find(leader_of_row[i])];
    }
  }
  std::vector<Piece> pieces;
  std::vector<int> piece_of_set(variables, -1);
  std::size_t filled = least_variables;
  for (int set = 0; set < variables; ++set) {
    if (need[set] < (size[set] > equations[set] ? Need::if_underdetermined : Need::always))
      continue;
    if (filled >= least_variables) {
      pieces.emplace_back();
      filled = 0;
    }
    piece_of_set[set] = static_cast<int>(pieces.size()) - 1;
    filled += size[set];
  }

  const auto enter = [&](std::vector<int> Piece::*list, int leader, int entry) {
    const int piece = leader == pinned ? -1 : piece_of_set[sets.find(leader)];
    if (piece >= 0) (pieces[piece].*list).push_back(entry);
  };
  for (int j = 0; j < variables; ++j) enter(&Piece::variables, j, j);
  for (std::size_t i = 0; i < rows_.size(); ++i) enter(&Piece::rows, leader_of_row[i], rows_[i]);
  for (const int index : cones_) enter(&Piece::cones, program_->cones[index].x, index);
  return pieces;
}

}  // namespace netwatt
