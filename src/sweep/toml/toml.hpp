// Reading and writing TOML.
#pragma once

#include <string>

#include "sweep/toml/value.hpp"

namespace ecosweep::sweep {

/// The table that a whole file holds. Throws `InputError`.
Value parse_toml(const text::SourcePointer& source);

/// The one value that stands from `start` to the end of its source, under the given key.
Value parse_toml_value(const text::Place& start, const std::string& key);

/// A value as it stands after `key = `. Reading it gives the same value.
std::string toml_text(const Value& value);

/// A line `key = value` for each item of a table.
std::string toml_lines(const Value& table);

}  // namespace ecosweep::sweep
