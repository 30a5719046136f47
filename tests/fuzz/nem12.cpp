// The input is a NEM12 file after its first line.

#include "fuzzing.hpp"

void netwatt::fuzzing::try_nem12(std::string_view input) {
  read_every_column("100,NEM12\n" + std::string(input));
}
