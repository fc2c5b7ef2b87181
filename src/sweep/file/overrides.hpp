// The arguments of --set.
#pragma once

#include <string>
#include <vector>

#include "sweep/toml/value.hpp"

namespace ecosweep::sweep {

struct Override {
  std::vector<std::string> path;  ///< `m`, `run.seed` or `parameters.m.points`, divided at the dots.
  Value value;                    ///< Its key is the last of the path.
};

/// Reads `NAME=VALUE`. A value that is not TOML, and does not set out to be, is text: shells eat quotes.
Override parse_override(const std::string& argument);

/// Puts the value at `path`, from its element `depth` on, below `table`.
void apply_override(const Override& change, std::size_t depth, Value& table);

}  // namespace ecosweep::sweep
