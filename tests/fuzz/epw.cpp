// The input is an EPW file after its first word.

#include "fuzzing.hpp"

void netwatt::fuzzing::try_epw(std::string_view input) {
  read_every_column("LOCATION," + std::string(input));
}
