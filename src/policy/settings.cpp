#include "policy/settings.hpp"

#include "base/parameter_reader.hpp"

namespace netwatt {

void PolicySettings::declare(Parameters& p) {
  constexpr Rule path_count{.low = 1, .high = 1e6};
  iterations_given = p.integer(
      iterations, {"iterations", unit::none, "Training stops after so many.", rule::not_negative});
  p.integer(forward_paths, {"forward_paths", unit::none,
                            "Paths that each iteration samples and learns from.", path_count});
  p.integer(
      stall_iterations,
      {"stall_iterations", unit::none,
       "Training stops if the bound stands still for so many; 0 never does.", rule::not_negative});
  p.number(stall_tolerance, {"stall_tolerance", unit::none,
                             "The relative rise that counts as standing still.", rule::share});
  p.number(gap, {"gap", unit::none,
                 "Training stops once the bound is within this share of the simulated mean.",
                 rule::share});
  paths_given = p.integer(paths, {"paths", unit::none, "Paths to simulate.", path_count});
  p.integer(seed, {"seed", unit::none, "Chooses the sampled paths.", rule::not_negative});
  int points = 0;
  if (p.integer(points, {"grid",
                         unit::none,
                         "For dp and sdp, the points on each continuous state; by default 101 for "
                         "one state, 21 for two and 9 for three.",
                         {.low = 2, .high = 1e5}})) {
    grid = points;
  }
  p.value(written_risk_,
          {"risk", unit::none, "expected, worst_case, or {cvar, weight}, in every period."});
}

PolicySettings PolicySettings::read(const Value& section) {
  PolicySettings settings;
  settings.section = section;
  read_parameters(section, "policy", [&](Parameters& p) { settings.declare(p); });
  settings.risk = Risk::read(settings.written_risk_, "policy: risk");
  return settings;
}

Value describe_policy_section() {
  PolicySettings settings;
  return describe_parameters([&](Parameters& p) { settings.declare(p); });
}

}  // namespace netwatt
