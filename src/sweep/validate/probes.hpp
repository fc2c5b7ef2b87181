// A spread of a sweep's trajectories, on which what cannot be proved for all is tried at load.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "sweep/plan.hpp"

namespace ecosweep::sweep {

/// At most `most` indices into the cells of `dimensions`: all if they are so few, else corners and an even
/// spread.
std::vector<std::uint64_t> spread_indices(const std::vector<Dimension>& dimensions, std::size_t most);

/// Calls `visit` with the inputs of the model's graph at time 0, for up to `most` spread trajectories.
void for_each_probe(const Plan& plan, std::size_t most,
                    const std::function<void(std::span<const double>)>& visit);

/// How many probes of this cost, in operations, take a few hundredths of a second. At least 2, at most
/// `most`.
std::size_t affordable_probes(std::size_t cost, std::size_t most);

/// " where a = 1, b = 2", for those of the `wanted` inputs that can vary; or nothing.
std::string where_inputs(const Plan& plan, std::span<const std::size_t> wanted,
                         std::span<const double> inputs);

}  // namespace ecosweep::sweep
