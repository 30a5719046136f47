// The input is one of OMIE's files after its first words. A semicolon opens a list of prices.

#include "fuzzing.hpp"

void netwatt::fuzzing::try_omie(std::string_view input) {
  const char* start = input.starts_with(';') ? "MARGINALPDBC" : "OMIE - Mercado";
  read_every_column(start + std::string(input));
}
