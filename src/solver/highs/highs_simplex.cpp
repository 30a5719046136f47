#include "solver/highs/highs_simplex.hpp"

#include <mutex>

#include "solver/highs/highs_instance.hpp"

namespace netwatt {
namespace {

// Making a solver object costs as much as several small solves, and loading a program into one
// leaves no trace of the last. So those of small programs are kept to be used again.
class SpareSolvers {
 public:
  // Never destroyed, as HiGHS may be gone by then.
  static SpareSolvers& shared() {
    static auto* const spares = new SpareSolvers;  // NOLINT(cppcoreguidelines-owning-memory)
    return *spares;
  }

  std::unique_ptr<HighsInstance> take() {
    std::unique_lock lock(mutex_);
    if (solvers_.empty()) {
      lock.unlock();
      return std::make_unique<HighsInstance>();
    }
    std::unique_ptr<HighsInstance> solver = std::move(solvers_.back());
    solvers_.pop_back();
    return solver;
  }
  void give(std::unique_ptr<HighsInstance> solver) {
    const std::lock_guard lock(mutex_);
    solvers_.push_back(std::move(solver));
  }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<HighsInstance>> solvers_;
};

constexpr int most_spare_size = 5000;  // Variables and rows.

}  // namespace

Simplex::Simplex(const Program& program, Scaling scaling)
    : highs_(scaling == Scaling::by_caller ? SpareSolvers::shared().take()
                                           : std::make_unique<HighsInstance>()),
      scaling_(scaling) {
  if (scaling == Scaling::by_caller) highs_->set("simplex_scale_strategy", 0);
  highs_->set("solver", "simplex");
  highs_->set("presolve", "off");
  refused_ = !highs_->load(program, false);
}

Simplex::Simplex(Simplex&&) noexcept = default;
Simplex& Simplex::operator=(Simplex&&) noexcept = default;
Simplex::~Simplex() {
  if (highs_ && scaling_ == Scaling::by_caller && !refused_ &&
      variables() + rows() <= most_spare_size) {
    SpareSolvers::shared().give(std::move(highs_));
  }
}

int Simplex::variables() const { return highs_->call(&HighsLibrary::getNumCol); }
int Simplex::rows() const { return highs_->call(&HighsLibrary::getNumRow); }

void Simplex::check(int status) { refused_ = refused_ || status == kHighsStatusError; }

void Simplex::set_bounds(int variable, double low, double high) {
  check(highs_->call(&HighsLibrary::changeColBounds, variable, low, high));
}

void Simplex::set_cost(int variable, double cost) {
  check(highs_->call(&HighsLibrary::changeColCost, variable, cost));
}

void Simplex::set_row_bounds(int row, double low, double high) {
  check(highs_->call(&HighsLibrary::changeRowBounds, row, low, high));
}

void Simplex::set_coefficient(int row, int variable, double coefficient) {
  check(highs_->call(&HighsLibrary::changeCoeff, row, variable, coefficient));
}

int Simplex::add_row(double low, std::span<const Term> terms, double high) {
  new_columns_.clear();
  new_coefficients_.clear();
  for (const Term& term : terms) {
    new_columns_.push_back(term.variable);
    new_coefficients_.push_back(term.coefficient);
  }
  const int start = 0;
  check(highs_->call(&HighsLibrary::addRows, 1, &low, &high, static_cast<int>(terms.size()), &start,
                     new_columns_.data(), new_coefficients_.data()));
  return rows() - 1;
}

void Simplex::delete_rows(std::span<const int> rows) {
  if (rows.empty()) return;
  check(highs_->call(&HighsLibrary::deleteRowsBySet, static_cast<int>(rows.size()), rows.data()));
}

void Simplex::solve(Solution& solution, const Deadline& deadline) {
  solution.outcome = refused_ ? Outcome::stalled : highs_->run(deadline);
  // An ill-conditioned basis can end in any verdict, so only an optimum is taken on trust.
  const bool is_trusted =
      solution.outcome == Outcome::optimal ||
      (solution.outcome == Outcome::infeasible && scaling_ == Scaling::by_caller);
  if (!refused_ && !is_trusted && solution.outcome != Outcome::stopped) {
    forget_basis();
    highs_->set("presolve", "on");
    solution.outcome = highs_->run(deadline);
    highs_->set("presolve", "off");
  }
  solution.bound = -unlimited;
  if (solution.outcome != Outcome::optimal) return;
  highs_->read(solution);
  solution.bound = solution.objective;
}

void Simplex::forget_basis() { check(highs_->call(&HighsLibrary::clearSolver)); }

}  // namespace netwatt
