#include "planning/size_ties.hpp"

#include "algorithms/face_minimiser.hpp"

namespace netwatt {

void shrink_free_sizes(const Assembly& assembly, const SolverSettings& settings,
                       Solution& solution) {
  const Program& program = assembly.program;
  Objective least;
  for (std::size_t index = 0; index < assembly.sizes.size(); ++index) {
    const int j = assembly.sizes[index].variable;
    if (j < 0 || assembly.system().sizes.all[index].unit_cost() != 0) continue;
    least.resize(program.variables());
    least[j].linear = 1;
  }
  if (least.empty()) return;
  OptimalFace face;
  face.find(program, solution);
  FaceMinimiser().minimise(program, face, std::span(&least, 1), {.solver = settings}, solution.x);
}

void hold_sizes(const Assembly& assembly, std::span<const double> x, Overlay& held) {
  for (const WrittenSize& size : assembly.sizes) {
    if (size.variable >= 0) held.fix(size.variable, x[size.variable]);
  }
}

}  // namespace netwatt
