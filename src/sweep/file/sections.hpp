// The sections of a sweep file and their keys.
#pragma once

#include "sweep/toml/value.hpp"

namespace ecosweep::sweep {

/// Refuses unknown sections, and unknown keys of [model] and [run]. Adds, empty, the sections that are
/// absent.
void check_sections(Value& file);

/// The section that has this key, or nothing.
std::string_view section_of(std::string_view key);

}  // namespace ecosweep::sweep
