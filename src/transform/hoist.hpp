#pragma once

#include <functional>
#include <vector>

#include "model/graph/graph.hpp"

namespace ecosweep::transform {

/// Rates split in two, both as nodes of the graph that they came from.
struct Hoisted {
  std::vector<model::Id> rates;
  std::vector<model::Id> coefficients;  ///< The largest parts of `rates` that contain no moving input.
};

/// Rearranges rates to need less work at each stage: a shared or constant divisor is inverted once, and the
/// constant factors of a product are multiplied first. This changes their rounding.
Hoisted hoist(model::Graph& graph, const std::vector<model::Id>& rates,
              const std::function<bool(std::size_t)>& input_moves);

}  // namespace ecosweep::transform
