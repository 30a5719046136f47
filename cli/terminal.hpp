#pragma once

#include <cstdio>
#include <string_view>

#include "netwatt/run_options.hpp"

namespace netwatt::cli {

/// Only a terminal does, and not if NO_COLOR is set or TERM is dumb.
bool takes_colour(std::FILE* stream);

enum class Notice { warning, error };
/// Prints "label: text" on standard error, above the progress line.
void print_notice(Notice kind, std::string_view label, std::string_view text);

/// From a second after this call until `end_progress`, standard error shows the latest progress and
/// the time taken: on a terminal in one line that is wiped at the end, elsewhere in a line now and
/// then. It ticks even while a solver reports nothing.
void begin_progress(const char* stage);
void show_progress(const Progress& progress);
void end_progress();

}  // namespace netwatt::cli
