#pragma once

#include <algorithm>
#include <string_view>

#include "solve/solver.hpp"

namespace ecosweep::solve {

/// A small sweep, solved as one tile.
struct SolvedSweep {
  explicit SolvedSweep(sweep::Plan given)
      : plan(std::move(given)),
        result(Solver(plan)
                   .solve({0, plan.point_count(), 0, plan.start_count()})
                   .value_or(result::TileResult{})) {}

  [[nodiscard]] std::span<const Outcome> outcomes(std::uint64_t point) const {
    return std::span(result.outcome).subspan(point * plan.start_count(), plan.start_count());
  }

  [[nodiscard]] std::uint64_t count(std::uint64_t point, Outcome outcome) const {
    return std::ranges::count(outcomes(point), outcome);
  }

  [[nodiscard]] std::uint64_t without_verdict(std::uint64_t point) const {
    return count(point, Outcome::undecided) + count(point, Outcome::failed);
  }

  [[nodiscard]] std::string_view regime(std::uint64_t point) const {
    return name_of(result::regime_of(result.attractors[point], count(point, Outcome::undecided),
                                     count(point, Outcome::failed)));
  }

  [[nodiscard]] double parameter(std::uint64_t point, std::string_view name) const {
    std::vector<double> values(plan.model.parameters.size());
    plan.make_cursor()->parameters(point, values);
    return values.at(std::ranges::find(plan.model.parameters, name) - plan.model.parameters.begin());
  }

  sweep::Plan plan;
  result::TileResult result;
};

}  // namespace ecosweep::solve
