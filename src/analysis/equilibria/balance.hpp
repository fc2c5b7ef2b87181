#pragma once

#include <span>
#include <vector>

#include "model/model.hpp"

namespace ecosweep::analysis {

/// A rate as the difference of two expressions that are never negative.
struct Balance {
  model::Id gains = 0;
  model::Id losses = 0;
  /// Whether each of the two is zero either nowhere or everywhere on a face.
  bool definite = true;
};

/// Splits each rate. The first inputs of the graph are states of these kinds.
std::vector<Balance> split_rates(model::Graph& graph, std::span<const model::Id> rates,
                                 std::span<const model::StateKind> kinds, bool axis_is_positive);

}  // namespace ecosweep::analysis
