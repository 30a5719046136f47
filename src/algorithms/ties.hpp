#pragma once

#include "formulation/assembly.hpp"
#include "program/optimal_face.hpp"
#include "solver/interior_point/interior_point.hpp"

namespace netwatt {

/// Among the plans as cheap as `solution`, moves to one with the least `Waste`. An interior point
/// ends in the middle of them all, where batteries cycle for nothing. The duals stay as they are,
/// since they fit every optimal plan. If the second solve fails, the solution is left alone.
void settle_ties(const Assembly& assembly, const InteriorPointSettings& settings,
                 Solution& solution);

/// In a fleet whose total is settled, all that is open is who does how much. The middle of the face
/// shares that evenly, and is kept unless the members work against each other noticeably.
bool fleet_is_settled(const Assembly& assembly, const OptimalFace& face, const Solution& solution);

/// Another way to choose among the plans as cheap as `solution`.
class TieRule {
 public:
  virtual ~TieRule() = default;
  virtual void settle(const Assembly& assembly, const InteriorPointSettings& settings,
                      Solution& solution) = 0;
};

}  // namespace netwatt
