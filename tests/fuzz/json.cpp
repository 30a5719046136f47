// The input is a JSON file, and perhaps a form feed and a path.

#include "fuzzing.hpp"

void netwatt::fuzzing::try_json(std::string_view input) {
  const std::string_view text = take_part(input);
  read_every_column(text, input.empty() ? Value::map() : Value{{"path", std::string(input)}});
}
