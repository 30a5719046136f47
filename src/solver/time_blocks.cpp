#include "solver/time_blocks.hpp"

#include <algorithm>
#include <numeric>

namespace netwatt::solver {
namespace {

// Whole days at the usual steps, so that what repeats daily has one pattern.
constexpr int periods_of_segment = 96;
constexpr int fewest_segments = 12;
constexpr int most_variables_of_period = 400;
constexpr int most_rows_within_segment = 24;  // Of one variable.
constexpr int most_foreign_entries = 8;       // Of one row.
constexpr int widest_cut = 24;

// Turns each item's segment into its place, and returns where each segment begins.
std::vector<int> place_by_segment(std::vector<int>& items, int segments) {
  std::vector<int> begin(segments + 2);
  for (const int segment : items) ++begin[segment + 1];
  std::partial_sum(begin.begin(), begin.end(), begin.begin());
  std::vector<int> next = begin;
  for (int& item : items) item = next[item]++;
  return begin;
}

void scatter_to_places(const std::vector<double>& from, std::span<const int> places,
                       std::vector<double>& to) {
  to.resize(from.size());
  for (std::size_t i = 0; i < from.size(); ++i) to[places[i]] = from[i];
}

}  // namespace

// The border counts as one more segment, after the last. A row belongs to the latest segment of its
// variables, and takes those of earlier ones from the border.
bool TimeBlocks::find_segments(const Program& program, std::span<const int> periods) {
  const int border = segments_;
  std::vector<int> uses(program.variables());
  for (const int j : program.column) ++uses[j];
  of_variable_.assign(program.variables(), border);
  for (int j = 0; j < std::min<int>(program.variables(), std::ssize(periods)); ++j) {
    if (periods[j] >= 0 && uses[j] <= most_rows_within_segment) {
      of_variable_[j] = periods[j] / periods_of_segment;
    }
  }
  of_row_.resize(program.rows());
  for (int row = 0; row < program.rows(); ++row) {
    const auto variables = program.variables_of_row(row);
    int latest = -1;
    for (const int j : variables) {
      if (of_variable_[j] != border) latest = std::max(latest, of_variable_[j]);
    }
    const auto is_foreign = [&](int j) { return of_variable_[j] < latest; };
    const auto foreign = std::ranges::count_if(variables, is_foreign);
    of_row_[row] = latest < 0 || foreign > most_foreign_entries ? border : latest;
    if (foreign == 0 || of_row_[row] == border) continue;
    for (const int j : variables) {
      if (is_foreign(j)) of_variable_[j] = border;
    }
  }
  return std::ranges::count(of_variable_, border) + std::ranges::count(of_row_, border) <=
         static_cast<std::ptrdiff_t>(widest_cut) * segments_;
}

void TimeBlocks::copy_in_order(const Program& program) {
  const std::vector<int> first_variable = place_by_segment(of_variable_, segments_);
  const std::vector<int> first_row = place_by_segment(of_row_, segments_);
  arranged_.constant = program.constant;
  for (const auto part : {&Program::lower, &Program::upper, &Program::cost, &Program::quadratic}) {
    scatter_to_places(program.*part, of_variable_, arranged_.*part);
  }
  scatter_to_places(program.row_lower, of_row_, arranged_.row_lower);
  scatter_to_places(program.row_upper, of_row_, arranged_.row_upper);

  std::vector<int>& start = arranged_.row_start;
  start.assign(program.rows() + 1, 0);
  for (int row = 0; row < program.rows(); ++row) {
    start[of_row_[row] + 1] = program.row_start[row + 1] - program.row_start[row];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  arranged_.column.resize(program.column.size());
  arranged_.coefficient.resize(program.column.size());
  for (int row = 0; row < program.rows(); ++row) {
    int to = start[of_row_[row]];
    for (int k = program.row_start[row]; k < program.row_start[row + 1]; ++k, ++to) {
      arranged_.column[to] = of_variable_[program.column[k]];
      arranged_.coefficient[to] = program.coefficient[k];
    }
  }
  arranged_.blocks.clear();
  for (int s = 0; s < segments_; ++s) {
    arranged_.blocks.push_back(
        {{first_variable[s], first_row[s]}, {first_variable[s + 1], first_row[s + 1]}});
  }
}

bool TimeBlocks::arrange(const Program& program, std::span<const int> periods) {
  if (std::ssize(periods) < fewest_segments * periods_of_segment || !program.cones.empty()) {
    return false;
  }
  const int length = std::ranges::max(periods) + 1;
  segments_ = (length + periods_of_segment - 1) / periods_of_segment;
  if (segments_ < fewest_segments || program.variables() / length > most_variables_of_period ||
      !find_segments(program, periods)) {
    return false;
  }
  copy_in_order(program);
  return true;
}

void TimeBlocks::restore(Solution& solution) {
  const auto gather = [&](std::vector<double>& values, std::span<const int> places) {
    if (values.size() != places.size()) return;
    spare_.swap(values);
    values.resize(places.size());
    for (std::size_t i = 0; i < places.size(); ++i) values[i] = spare_[places[i]];
  };
  gather(solution.x, of_variable_);
  gather(solution.reduced_cost, of_variable_);
  gather(solution.row_dual, of_row_);
}

}  // namespace netwatt::solver
