#pragma once

#include <cstdio>

namespace ecosweep::cli {

/// Whether the stream is a terminal that understands escape codes.
bool is_terminal(std::FILE* stream);

/// The same, unless NO_COLOR or FORCE_COLOR says otherwise.
bool wants_colour(std::FILE* stream);

int terminal_columns(std::FILE* stream);

/// Whether the variable is set and not empty.
bool environment_has(const char* name);

}  // namespace ecosweep::cli
