// Solves a model file as it is, and then with each capacity that is given for its battery.
//
//     netwatt example home && compare_batteries home/model.yaml 5 20

#include <iostream>

#include "netwatt/files.hpp"
#include "netwatt/solve.hpp"

namespace {

void print_cost(const char* label, const netwatt::Result& result) {
  std::cout << label << ": ";
  if (result.usable()) {
    std::cout << result.cost << '\n';
  } else {
    std::cout << result.message << '\n';
  }
}

}  // namespace

int main(int argc, char** argv) try {
  netwatt::Model model = netwatt::load_model(argc > 1 ? argv[1] : "model.yaml");
  print_cost("as written", netwatt::solve(model));
  for (int i = 2; i < argc; ++i) {
    model.set("devices.battery.energy_max", netwatt::Value::parse_scalar(argv[i]));
    print_cost(argv[i], netwatt::solve(model));
  }
  return 0;
} catch (const netwatt::InputError& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
