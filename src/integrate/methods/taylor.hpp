// Taylor's method: the series of the solution, by automatic differentiation of the rates (Jorba and Zou
// 2005).
#pragma once

#include <functional>
#include <optional>

#include "integrate/system.hpp"
#include "model/graph/series.hpp"

namespace ecosweep::integrate {

using model::Series;

/// About how many operations the series take. Nothing if a rate is not smooth, or a coordinate is a
/// logarithm.
std::optional<std::size_t> taylor_cost(const System& system, int order);

/// The series of each state, up to `order`, in the routine's graph. `input` gives the inputs of the system's
/// graph.
std::vector<Series> taylor_series(jit::Routine& routine, const System& system, int order,
                                  const std::function<model::Term(std::size_t)>& input);

}  // namespace ecosweep::integrate
