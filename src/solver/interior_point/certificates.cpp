#include "solver/interior_point/certificates.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace netwatt::solver {
namespace {

bool is_pinched(const Program& program, const Cone& cone) {
  return program.upper[cone.u] <= 0 || (cone.v != Cone::none && program.upper[cone.v] <= 0);
}

/// The size of a row: what its bounds and its variables' bounds dual_rhs into it, or else allow.
double row_size(const Program& program, int row, double typical_size) {
  const auto nearest_to_zero = [](double lower, double upper) {
    return std::abs(std::min(std::max(0.0, lower), upper));
  };
  double forced = nearest_to_zero(program.row_lower[row], program.row_upper[row]);
  double allowed = 0;
  for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
    const int j = program.column[k];
    const double a = std::abs(program.coefficient[k]);
    const double limit = std::max(std::abs(program.lower[j]), std::abs(program.upper[j]));
    forced += a * nearest_to_zero(program.lower[j], program.upper[j]);
    allowed += a * std::min(limit, typical_size);
  }
  const double size = forced + allowed;
  return size > 0 ? size : typical_size;
}

/// Copies a program piece by piece, giving each row and cone variables that absorb its violation.
/// Those of a block stay in that block.
class Relaxation {
 public:
  Relaxation(const Program& program, double typical_size)
      : program_(program), typical_size_(typical_size), number_(program.variables(), -1) {}

  Program build() {
    Extent next;
    std::vector<Block> between;
    for (const Block& block : program_.blocks) {
      between.push_back({next, block.begin});
      next = block.end;
    }
    between.push_back({next, program_.extent()});

    for (const Block& stretch : between) copy_variables(stretch);
    if (!blocks_are_self_contained()) return build_without_blocks();
    for (const Block& block : program_.blocks) {
      const Extent begin = relaxed_.extent();
      copy_variables(block);
      copy_constraints(block);
      relaxed_.blocks.push_back({begin, relaxed_.extent()});
    }
    for (const Block& stretch : between) copy_constraints(stretch);
    return std::move(relaxed_);
  }

 private:
  /// Whether each block uses only its own variables and those outside, which are numbered by now.
  bool blocks_are_self_contained() const {
    return std::all_of(program_.blocks.begin(), program_.blocks.end(), [&](const Block& block) {
      const auto inside = [&](int j) {
        return j == Cone::none || number_[j] >= 0 ||
               (j >= block.begin.variables && j < block.end.variables);
      };
      return std::all_of(program_.column.begin() + program_.row_start[block.begin.rows],
                         program_.column.begin() + program_.row_start[block.end.rows], inside) &&
             std::all_of(program_.cones.begin() + block.begin.cones,
                         program_.cones.begin() + block.end.cones, [&](const Cone& cone) {
                           return inside(cone.x) && inside(cone.u) && inside(cone.v);
                         });
    });
  }

  Program build_without_blocks() {
    relaxed_.clear();
    copy_variables({{}, program_.extent()});
    copy_constraints({{}, program_.extent()});
    return std::move(relaxed_);
  }

  void copy_variables(const Block& stretch) {
    for (int j = stretch.begin.variables; j < stretch.end.variables; ++j) {
      number_[j] = relaxed_.add_variable(program_.lower[j], program_.upper[j]);
    }
  }

  void copy_constraints(const Block& stretch) {
    for (int row = stretch.begin.rows; row < stretch.end.rows; ++row) {
      terms_.clear();
      for (int k = program_.row_start[row]; k < program_.row_start[row + 1]; ++k) {
        terms_.push_back({number_[program_.column[k]], program_.coefficient[k]});
      }
      const double size = row_size(program_, row, typical_size_);
      for (const double sign : {1.0, -1.0}) terms_.push_back({add_violation(), sign * size});
      relaxed_.add_row(program_.row_lower[row], terms_, program_.row_upper[row]);
    }
    for (int c = stretch.begin.cones; c < stretch.end.cones; ++c) copy_cone(program_.cones[c]);
  }

  void copy_cone(const Cone& cone) {
    if (cone.weight == 0) return;
    const int raised = relaxed_.add_variable(-unlimited, unlimited);
    const double size = std::min(program_.upper[cone.u], typical_size_);
    terms_ = {{raised, 1}, {number_[cone.u], -1}, {add_violation(), -size}};
    relaxed_.add_row(0, terms_, 0);
    const int v = cone.v == Cone::none ? Cone::none : number_[cone.v];
    relaxed_.cones.push_back({number_[cone.x], raised, v, cone.weight});
  }

  int add_violation() { return relaxed_.add_variable(0, unlimited, 1); }

  const Program& program_;
  const double typical_size_;
  std::vector<int> number_;
  std::vector<Term> terms_;
  Program relaxed_;
};

}  // namespace

bool has_awkward_cones(const Program& program) {
  return std::any_of(program.cones.begin(), program.cones.end(), [&](const Cone& cone) {
    return is_pinched(program, cone) || (cone.v != Cone::none && program.lower[cone.v] < 0);
  });
}

void with_plain_cones(const Program& program, Program& plain) {
  plain = program;
  for (bool changed = true; std::exchange(changed, false);) {
    for (Cone& cone : plain.cones) {
      if (cone.v != Cone::none) plain.lower[cone.v] = std::max(plain.lower[cone.v], 0.0);
      if (cone.weight == 0 || !is_pinched(plain, cone)) continue;
      plain.lower[cone.u] = std::max(plain.lower[cone.u], 0.0);
      plain.lower[cone.x] = std::max(plain.lower[cone.x], 0.0);
      plain.upper[cone.x] = std::min(plain.upper[cone.x], 0.0);
      cone.weight = 0;
      changed = true;
    }
  }
}

Program least_violation_program(const Program& program, double typical_size) {
  return Relaxation(program, typical_size).build();
}

Program steepest_ray_program(const Program& program) {
  Program rays = program;
  rays.constant = 0;
  for (int j = 0; j < rays.variables(); ++j) {
    const bool is_curved = std::exchange(rays.quadratic[j], 0) > 0;
    rays.lower[j] = program.lower[j] == -unlimited && !is_curved ? -1 : 0;
    rays.upper[j] = program.upper[j] == unlimited && !is_curved ? 1 : 0;
  }
  for (int row = 0; row < rays.rows(); ++row) {
    if (rays.row_lower[row] != -unlimited) rays.row_lower[row] = 0;
    if (rays.row_upper[row] != unlimited) rays.row_upper[row] = 0;
  }
  // A parabola holds only rays up its axis.
  for (Cone& cone : rays.cones) {
    if (cone.v != Cone::none || cone.weight == 0) continue;
    rays.lower[cone.x] = rays.upper[cone.x] = rays.lower[cone.u] = cone.weight = 0;
  }
  Program plain;
  with_plain_cones(rays, plain);
  return plain;
}

bool is_descending_ray(const Program& program, const std::vector<double>& ray) {
  constexpr double rounding = 1e-8;
  double slope = 0;
  double turnover = 0;
  for (int j = 0; j < program.variables(); ++j) {
    slope += program.cost[j] * ray[j];
    turnover += std::abs(program.cost[j] * ray[j]);
  }
  if (!(slope < -10 * rounding * turnover)) return false;
  for (int row = 0; row < program.rows(); ++row) {
    double terms = 0;
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      terms += std::abs(program.coefficient[k] * ray[program.column[k]]);
    }
    const double change = program.row_activity(row, ray);
    if (program.row_lower[row] != -unlimited && change < -rounding * terms) return false;
    if (program.row_upper[row] != unlimited && change > rounding * terms) return false;
  }
  return std::all_of(program.cones.begin(), program.cones.end(), [&](const Cone& cone) {
    const double v = cone.v == Cone::none ? 0 : ray[cone.v];
    return cone.weight * ray[cone.x] * ray[cone.x] <= (1 + rounding) * ray[cone.u] * v;
  });
}

}  // namespace netwatt::solver
