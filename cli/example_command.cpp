#include <fmt/format.h>

#include "commands.hpp"
#include "netwatt/files.hpp"

namespace netwatt::cli {
namespace {

int run_example(const Arguments& arguments) {
  if (!arguments.has("NAME")) {
    for (const Example& example : examples())
      fmt::print("{:<22}{}\n", example.name, example.summary);
    return usable;
  }
  const std::string folder = arguments.text("FOLDER", arguments.text("NAME"));
  copy_example(arguments.text("NAME"), folder);
  fmt::print("Wrote {}/model.yaml, whose first lines say how to run it.\n", folder);
  return usable;
}

}  // namespace

Command example_command() {
  return {"example",
          "List the bundled examples, or copy one out",
          "netwatt example home my-home",
          {{"NAME", "", "The example; without it, all are listed"},
           {"FOLDER", "", "Where to put it; by default a folder of its name"}},
          run_example};
}

}  // namespace netwatt::cli
