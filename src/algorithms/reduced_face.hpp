#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "algorithms/optimal_face.hpp"

namespace netwatt {

/// An optimal face in as few variables as presolve allows, cut into independent pieces (Andersen
/// and Andersen, "Presolving in linear programming": singleton and doubleton rows).
///
/// Where a pinned row has two open variables, one follows the other, its leader, and the row is
/// gone. A row with one open variable becomes a bound.
class ReducedFace {
 public:
  static constexpr int pinned = -1;

  /// A variable moves by `factor` times what its leader does. A leader is its own.
  struct Link {
    int leader;
    double factor;
  };

  /// Leaders, with the rows and cones among them. No row or cone joins two pieces.
  struct Piece {
    std::vector<int> variables;
    std::vector<int> rows;
    std::vector<int> cones;
  };

  /// Whether a leader makes its piece worth solving.
  enum class Need : char { none, if_underdetermined, always };

  /// `x` is the point from which `face` was found. A variable that `must_lead` follows no other.
  /// The arguments must last while this is in use.
  void reduce(const Program& program, const OptimalFace& face, std::span<const double> x,
              std::span<const char> must_lead);
  /// Instead, every variable leads and every row stays, with all its entries. See `whole`.
  void keep_whole(const Program& program, const OptimalFace& face, std::span<const double> x);

  const Piece& whole() const { return whole_; }
  bool is_pinned(const Cone& cone) const {
    return face_->variable_is_pinned[cone.x] && face_->variable_is_pinned[cone.u];
  }
  const Link& link(int variable) const { return links_[variable]; }
  /// The bounds of a leader, within which its followers keep theirs.
  double lower(int leader) const;
  double upper(int leader) const;
  /// A row in terms of the leaders, and its bounds in those terms.
  std::pair<double, double> write_row(int row, std::vector<Term>& terms) const;

  /// The pieces that are needed; one is underdetermined if it has more leaders than equations.
  /// Small ones are put together, until they have `least_variables`.
  std::vector<Piece> pieces(std::size_t least_variables,
                            const std::function<Need(int)>& need_of_leader) const;

 private:
  // How far a leader may move.
  struct Room {
    double down;
    double up;
  };

  void open(const Program& program, const OptimalFace& face, std::span<const double> x);
  void keep_open_cones();
  bool remove_row(int row, std::vector<Term>& terms);
  bool make_follow(Term follower, Term leader);
  void narrow(int leader, double factor, Room room);
  Link shorten(int variable);
  void collect(int row, std::vector<Term>& terms) const;

  const Program* program_ = nullptr;
  const OptimalFace* face_ = nullptr;
  bool is_whole_ = false;
  Piece whole_;
  std::span<const double> x_;
  std::vector<char> must_lead_;
  std::vector<Link> links_;
  std::vector<Room> room_;
  std::vector<int> rows_;  // Those that remain.
  std::vector<int> cones_;
};

}  // namespace netwatt
