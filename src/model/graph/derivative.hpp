#pragma once

#include <span>
#include <vector>

#include "model/graph/graph.hpp"

namespace ecosweep::model {

/// Exact derivatives of `roots` by one input. Steps and comparisons count as flat.
std::vector<Id> differentiate(Graph& graph, std::span<const Id> roots, std::size_t input);

/// Exact derivatives of `roots` along a direction, which gives the rate of change of each input that moves.
std::vector<Id> differentiate_along(Graph& graph, std::span<const Id> roots,
                                    const std::unordered_map<std::size_t, Id>& direction);

/// The derivatives by the inputs `first` to `first + count - 1`, column by column.
std::vector<Id> jacobian(Graph& graph, std::span<const Id> roots, std::size_t first, std::size_t count);

/// For each root, the size of the terms that cancel in it. Its rounding error is a few epsilons of that.
std::vector<Id> magnitudes(Graph& graph, std::span<const Id> roots);

}  // namespace ecosweep::model
