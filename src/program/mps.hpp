#pragma once

#include <string>

#include "program/program.hpp"

namespace netwatt {

/// The program in free MPS format, with every number exact. Quadratic costs go in QUADOBJ and
/// cones in QCMATRIX sections. Names are made safe and unique; without any, they are numbered.
std::string to_mps(const Program& program);

}  // namespace netwatt
