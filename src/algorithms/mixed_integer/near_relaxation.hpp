// A first plan for many on/off decisions over a short horizon, as in a day's unit commitment.
//
// A tight relaxation leaves only a few decisions in a hundred fractional. An interior point ends
// amid the optimal points, so a decision that it makes whole is whole in all of them. With those
// held, the master program is small: Berthold, "RENS: the optimal rounding".
//
// Rounding a large unit leaves a surplus or a lack that others must make up, mostly by starting or
// stopping a little sooner or later. So each further search also frees a neighbourhood in time: the
// periods around each start and stop, and around each decision on which the best plan and the
// relaxation disagree. Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods to
// improve MIP solutions".

#pragma once

#include <optional>

#include "algorithms/mixed_integer/master.hpp"

namespace netwatt {

/// Whether there are so many decisions that branch-and-bound is slow to find a good plan.
bool has_many_decisions(const Choices& choices);

/// The decisions of the best plan found. The search ends once that is within `gap` of `relaxed`, or
/// stops improving. Its effort is counted in nodes, and so repeatable.
std::optional<Decisions> search_near_relaxation(const Problem& problem, const ImpliedBounds& bounds,
                                                const Choices& choices, const Solution& relaxed,
                                                double gap, const Deadline& deadline);

}  // namespace netwatt
