#include "solver/tree/tree_solver.hpp"

#include "solver/kkt/partition.hpp"

namespace netwatt::solver {
namespace {

/// With longer curves, as from a store that takes weeks to fill, the interior point is as fast.
constexpr std::size_t most_knots_per_variable = 100;
constexpr std::size_t most_knots = std::size_t{1} << 24;
constexpr int most_variables = 1 << 20;
/// Scales drift along a store that leaks. These keep all numbers far from `endless_flow`.
constexpr double widest_scale = 1e50;
constexpr double largest_flow = 1e80;
constexpr double largest_price = 1e250;

/// The curve of  cost x + quadratic x²  within bounds, for the flow  scale x.
SupplyCurve own_curve(double lower, double upper, double cost, double quadratic, double scale,
                      Knot* out) {
  const Reach endless = {-endless_flow, endless_flow};
  const double low = endless.nearest(scale * (scale > 0 ? lower : upper));
  const double high = endless.nearest(scale * (scale > 0 ? upper : lower));
  const double price = cost == 0 ? 0 : cost / scale;
  const double rise = quadratic == 0 ? 0 : 2 * quadratic / (scale * scale);
  std::size_t count = 0;
  out[count++] = {low, price + rise * low};
  if (rise > 0 && low == endless.low && high == endless.high) out[count++] = {0, price};
  if (low < high) out[count++] = {high, price + rise * high};
  return {out, count};
}

/// Many blocks that meet in each period form cycles, which is quicker to guess than to prove.
bool looks_like_fleet(const Program& program) {
  constexpr int many = 64;
  if (std::ssize(program.blocks) < many) return false;
  int long_rows = 0;
  for (int row = program.blocks.back().end.rows; row < program.rows(); ++row) {
    if (program.row_start[row + 1] - program.row_start[row] >= many) ++long_rows;
  }
  return long_rows > 1;
}

}  // namespace

void TreeSolver::analyse(const Program& program) {
  forest_ = Forest::of(program);
  if (!forest_) return;
  const std::size_t leaves = program.lower.size() + program.row_lower.size();
  scale_.resize(leaves);
  twin_draw_.resize(program.lower.size());
  curve_.resize(leaves + forest_->joins.size());
  point_.resize(curve_.size());
  const std::size_t room =
      3 * leaves + std::min(most_knots_per_variable * (program.lower.size() + 1), most_knots);
  if (static_cast<std::size_t>(end_ - knots_.get()) >= room) return;
  knots_ = std::make_unique_for_overwrite<Knot[]>(room);
  end_ = knots_.get() + room;
}

bool TreeSolver::find_scales(const Program& program) {
  bool is_sound = true;
  for (const int j : forest_->loners) scale_[j] = 1;
  for (auto branch = forest_->branches.rbegin(); branch != forest_->branches.rend(); ++branch) {
    const auto [row, entry] = *branch;
    const int above = entry < 0 ? -1 : program.column[entry];
    const int twin = entry >= 0 && forest_->has_twin[above] != 0 ? above + 1 : -1;
    const double scale = entry < 0 ? 1 : -scale_[above] / program.coefficient[entry];
    scale_[program.variables() + row] = scale;
    is_sound = is_sound && std::abs(scale) < widest_scale;
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k) {
      const int j = program.column[k];
      const double own = scale * program.coefficient[k];
      is_sound = is_sound && std::abs(own) < widest_scale && std::abs(own) > 1 / widest_scale;
      if (j == twin) {
        twin_draw_[above] = -own / scale_[j];
        const bool is_linear = program.quadratic[above] == 0 && program.quadratic[j] == 0;
        is_sound = is_sound && twin_draw_[above] > 0 && (is_linear || draw_alike(above));
      } else if (j != above) {
        scale_[j] = own;
      }
    }
  }
  return is_sound;
}

bool TreeSolver::list_own_curves(const Program& program) {
  free_ = knots_.get();
  bool is_sound = true;
  const auto list = [&](int part, double lower, double upper, double cost, double quadratic,
                        double scale) {
    const SupplyCurve curve = own_curve(lower, upper, cost, quadratic, scale, free_);
    curve_[part] = curve;
    free_ += curve.size();
    is_sound = is_sound && lower <= upper && curve.front().price > -largest_price &&
               curve.back().price < largest_price;
  };
  const int variables = program.variables();
  for (int j = 0; j < variables; ++j) {
    list(j, program.lower[j], program.upper[j], program.cost[j], program.quadratic[j], scale_[j]);
  }
  for (int i = 0; i < program.rows(); ++i) {
    list(variables + i, program.row_lower[i], program.row_upper[i], 0, 0, -scale_[variables + i]);
  }
  return is_sound;
}

bool TreeSolver::draw_alike(int twin) const { return std::abs(twin_draw_[twin] - 1) < 1e-14; }

TwoWays TreeSolver::two_ways(const Forest::Join& join) const {
  const auto way = [](SupplyCurve own, double draw) {
    return Way{{own.front().flow, own.back().flow}, own.front().price, draw};
  };
  return {curve_[join.a], way(curve_[join.b], 1), way(curve_[join.b + 1], twin_draw_[join.b])};
}

SupplyCurve TreeSolver::keep(SupplyCurve curve) {
  if (curve.data() >= free_) free_ += curve.data() + curve.size() - free_;
  return curve;
}

bool TreeSolver::add_up() {
  std::size_t part = scale_.size();
  for (const Forest::Join& join : forest_->joins) {
    const SupplyCurve a = curve_[join.a];
    const SupplyCurve b = curve_[join.b];
    if (end_ - free_ < 2 * (std::ssize(a) + std::ssize(b) + 2 * spare_knots)) return false;
    if (join.kind == Forest::Kind::parallel) {
      curve_[part++] = keep(in_parallel(a, b, free_));
    } else if (join.kind == Forest::Kind::series) {
      curve_[part++] = keep(in_series(a, b, free_));
    } else if (draw_alike(join.b)) {
      const SupplyCurve both = keep(in_parallel(b, curve_[join.b + 1], free_));
      curve_[part++] = keep(in_series(a, both, free_));
    } else {
      curve_[part++] = keep(two_ways(join).curve(free_));
    }
  }
  return true;
}

// Flows and prices are shared out apart, since any optimal flows fit any optimal prices. So a
// rounding error in one cannot put the other on the wrong side of a tie.
void TreeSolver::share_out() {
  for (const int j : forest_->loners) point_[j].flow = flows_at(curve_[j], 0).nearest(0);
  for (const int root : forest_->roots) {
    point_[root] = {0, moderate_price(prices_at(curve_[root], 0), 0)};
  }
  std::size_t part = curve_.size();
  for (auto join = forest_->joins.rbegin(); join != forest_->joins.rend(); ++join) {
    const SupplyCurve whole = curve_[--part];
    const auto [flow, price] = point_[part];
    const SupplyCurve a = curve_[join->a];
    const SupplyCurve b = curve_[join->b];
    if (join->kind == Forest::Kind::parallel) {
      const Shares flows = share_flow(a, b, whole, flow);
      point_[join->a] = {flows.a, price};
      point_[join->b] = {flows.b, price};
    } else if (join->kind == Forest::Kind::series) {
      const double own = share_price(a, b, whole, price);
      point_[join->a] = {flow, own};
      point_[join->b] = {flow, price - own};
    } else {
      Shares flows{};
      if (draw_alike(join->b)) {
        Knot knots[2 * spare_knots];
        const SupplyCurve both = in_parallel(b, curve_[join->b + 1], knots);
        flows = share_flow(b, curve_[join->b + 1], both, flow);
        point_[join->a] = {flow, share_price(a, both, whole, price)};
      } else {
        const TwoWays ways = two_ways(*join);
        flows = ways.share_flow(flow);
        point_[join->a] = {flows.a + twin_draw_[join->b] * flows.b, ways.source_price(price)};
      }
      point_[join->b].flow = flows.a;
      point_[join->b + 1].flow = flows.b;
    }
  }
}

bool TreeSolver::read(const Program& program, Solution& solution) const {
  const int variables = program.variables();
  solution.x.resize(variables);
  solution.row_dual.resize(program.rows());
  bool is_bounded = true;
  for (int j = 0; j < variables; ++j) {
    is_bounded = is_bounded && std::abs(point_[j].flow) < largest_flow;
    solution.x[j] = Reach{program.lower[j], program.upper[j]}.nearest(point_[j].flow / scale_[j]);
  }
  for (int i = 0; i < program.rows(); ++i) {
    solution.row_dual[i] = point_[variables + i].price * scale_[variables + i];
  }
  return is_bounded;
}

bool TreeSolver::solve(const Program& program, double tolerance, Solution& solution) {
  if (!program.cones.empty() || program.variables() > most_variables) return false;
  if (looks_like_fleet(program)) return false;
  if (const std::size_t pattern = pattern_fingerprint(program); pattern != fingerprint_) {
    fingerprint_.reset();
    analyse(program);
    fingerprint_ = pattern;
  }
  if (!forest_ || !find_scales(program) || !list_own_curves(program) || !add_up()) return false;
  share_out();
  if (!read(program, solution)) return false;
  const Errors errors = check_.run(program, {}, tolerance, solution);
  return errors.worst() <= tolerance && errors.sharpness <= tolerance;
}

}  // namespace netwatt::solver
