// The input is an ENTSO-E document after the tag that opens it.

#include "fuzzing.hpp"

void netwatt::fuzzing::try_entsoe(std::string_view input) {
  read_every_column("<GL_MarketDocument>" + std::string(input));
}
