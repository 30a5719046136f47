#include "algorithms/tie_program.hpp"

#include <algorithm>

#include "program/snap.hpp"

namespace netwatt {

void TieProgram::reset(const Program& program) {
  source_ = &program;
  weight_.assign(program.variables(), 0);
  is_split_.assign(program.variables(), false);
}

void TieProgram::settle(const OptimalFace& face, const InteriorPointSettings& settings,
                        Solution& solution) {
  face_ = &face;
  x_ = solution.x;
  for (const Cone& cone : source_->cones) {
    if (is_split_[cone.x]) weight_[cone.x] = 0;  // Its loss stands in for it.
    is_split_[cone.x] = false;
  }
  program_.clear();
  copy_variables();
  copy_rows();
  copy_cones_and_blocks();

  if (starts_warm) write_start();
  InteriorPointSettings own = settings;
  own.start = starts_warm ? &start_ : nullptr;
  solver_.solve(program_, own, settled_);
  if (settled_.outcome != Outcome::optimal) return;

  for (int j = 0; j < source_->variables(); ++j) {
    if (face.variable_is_pinned[j]) continue;
    x_[j] = settled_.x[first_[j]] - (is_split_[j] ? settled_.x[first_[j] + 1] : 0);
  }
  if (costs_no_more(*source_, x_, solution.x)) solution.x.swap(x_);
}

void TieProgram::write_start() {
  start_.x.resize(program_.variables());
  start_.row_dual.assign(program_.rows(), 0);
  for (int j = 0; j < source_->variables(); ++j) {
    start_.x[first_[j]] = is_split_[j] ? std::max(0.0, x_[j]) : x_[j];
    if (is_split_[j]) start_.x[first_[j] + 1] = std::max(0.0, -x_[j]);
  }
}

bool TieProgram::is_pinned(const Cone& cone) const {
  return face_->variable_is_pinned[cone.x] && face_->variable_is_pinned[cone.u];
}

void TieProgram::copy_variables() {
  first_.clear();
  for (int j = 0; j < source_->variables(); ++j) {
    first_.push_back(program_.variables());
    const bool pinned = face_->variable_is_pinned[j] != 0;
    const double low = pinned ? x_[j] : source_->lower[j];
    const double high = pinned ? x_[j] : source_->upper[j];
    if (is_split_[j]) {
      program_.add_variable(std::max(0.0, low), std::max(0.0, high), weight_[j]);
      program_.add_variable(std::max(0.0, -high), std::max(0.0, -low), weight_[j]);
    } else {
      program_.add_variable(low, high, weight_[j]);
    }
  }
  first_.push_back(program_.variables());
}

void TieProgram::copy_rows() {
  const Program& source = *source_;
  for (int row = 0; row < source.rows(); ++row) {
    terms_.clear();
    for (int k = source.row_start[row]; k < source.row_start[row + 1]; ++k) {
      const int j = source.column[k];
      const double a = source.coefficient[k];
      terms_.push_back({first_[j], a});
      if (is_split_[j]) terms_.push_back({first_[j] + 1, -a});
    }
    // Rows are pinned where the solution has them, so that it is exactly feasible here.
    const bool pinned = face_->row_is_pinned[row] != 0;
    const double activity = source.row_activity(row, x_);
    program_.add_row(pinned ? activity : source.row_lower[row], terms_,
                     pinned ? activity : source.row_upper[row]);
  }
}

void TieProgram::copy_cones_and_blocks() {
  for (Cone cone : source_->cones) {
    if (is_pinned(cone)) cone.weight *= 1e-6;  // Keeps its place, but cannot bind.
    cone.x = first_[cone.x];
    cone.u = first_[cone.u];
    if (cone.v != Cone::none) cone.v = first_[cone.v];
    program_.cones.push_back(cone);
  }
  for (Block block : source_->blocks) {
    block.begin.variables = first_[block.begin.variables];
    block.end.variables = first_[block.end.variables];
    program_.blocks.push_back(block);
  }
}

}  // namespace netwatt
