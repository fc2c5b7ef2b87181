// The output of --json. Include this only where JSON is built: the library is slow to compile.
#pragma once

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace ecosweep::cli {

/// Keeps keys in the order in which they were added.
using Json = nlohmann::ordered_json;

/// Prints one object to standard output. The library writes a number that is not finite as `null`.
inline void print_json(const Json& object) {
  fmt::print("{}\n", object.dump(2, ' ', false, Json::error_handler_t::replace));
}

}  // namespace ecosweep::cli
