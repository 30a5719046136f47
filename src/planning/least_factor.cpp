#include "planning/least_factor.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "analysis/security_results.hpp"
#include "base/tidy.hpp"

namespace netwatt {

void advise_on_overloads(Planner& planner, PlanRequest request, const OptimiserSettings& settings,
                         Result& result) {
  request.risk = {};
  planner.assemble(request);
  Assembly& assembly = planner.assembly();
  const Variable rise{planner.overlay().add_variable(0, unlimited)};
  assembly.limit_rise = rise;
  Solution least;
  planner.minimise_first(std::array{Term{rise.index, 1}}, Hold::by_row, settings, least);

  Value details = describe_security(assembly.system());
  if (least.usable()) {
    const double factor = assembly.system().security->limit_factor * (1 + least.x[rise.index]);
    details.add("least_factor", to_digits(factor, 8));
    result.message += fmt::format(
        "\n{} limit_factor that leaves a plan{} is {}. Raise security.limit_factor, or allow",
        least.outcome == Outcome::optimal ? "The least" : "The lowest",
        least.outcome == Outcome::optimal ? "" : ", of those found,",
        std::ceil(factor * 1e3 - 1e-5) / 1e3);
  } else {
    result.message += least.outcome == Outcome::infeasible
                          ? "\nNo limit_factor leaves a plan. Raise emergency_max, or allow"
                          : "\nRaise security.limit_factor, or allow";
  }
  result.message += " overloads at a price with security.overload_cost.";
  result.details.set("security", std::move(details));
}

}  // namespace netwatt
