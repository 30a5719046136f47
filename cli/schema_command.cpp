#include <fmt/format.h>

#include "commands.hpp"
#include "netwatt/files.hpp"
#include "netwatt/reference.hpp"

namespace netwatt::cli {
namespace {

int run_schema(const Arguments& arguments) {
  const std::string text =
      arguments.has("--markdown") ? device_reference() : to_json(model_schema()) + '\n';
  if (arguments.has("--to")) {
    save_text(text, arguments.text("--to"));
  } else {
    fmt::print("{}", text);
  }
  return usable;
}

}  // namespace

Command schema_command() {
  return {"schema",
          "Print the JSON Schema of the model file, for completion in editors",
          "netwatt schema --to netwatt.schema.json",
          {{"--to", "FILE", "Write it to this file"},
           {"--markdown", nullptr, "Print the reference of the devices instead"}},
          run_schema};
}

}  // namespace netwatt::cli
