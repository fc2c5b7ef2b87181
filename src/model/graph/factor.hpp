#pragma once

#include <optional>

#include "model/graph/graph.hpp"

namespace ecosweep::model {

/// If `root` has the form x·g, where x is the given input and g stays finite as x nears zero, returns g.
std::optional<Id> factor_out(Graph& graph, Id root, std::size_t input);

}  // namespace ecosweep::model
