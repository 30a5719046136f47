#include "fuzzing.hpp"
#include "netwatt/files.hpp"
#include "netwatt/solve.hpp"

void netwatt::fuzzing::try_pglib_uc(std::string_view input) {
  if (input.find_first_of("/\\") != std::string_view::npos)
    return;  // No path may leave the folder.
  Model model = load_model(write("instance.json", input));
  model.set("time.periods", 3);  // A long model is slow, but not wrong.
  check(model);
}
