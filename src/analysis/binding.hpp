#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/dual_face.hpp"
#include "netwatt/result.hpp"

namespace netwatt {

/// "homes/*/car" for every copy in a fleet, whose alike limits would crowd out all others.
std::string common_name(std::string_view device);

/// The devices' limits whose loosening saves most, each with the one-sided derivative of the
/// objective. A limit for which that cannot be found is left out. `x` is the plan that `face`
/// belongs to. Empty if the assembly has no labels. It examines no further limit once `must_stop`.
std::vector<BindingLimit> binding_limits(const Assembly& assembly, std::span<const double> x,
                                         DualFace& face,
                                         const std::function<bool()>& must_stop = {});

}  // namespace netwatt
