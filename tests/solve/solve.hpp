#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "solve/solver.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::solve {

/// A sweep in few words. In each part, `;` stands for a line break.
struct Brief {
  std::string equations;
  std::string parameters;
  std::string initial;
  std::string model = {};
  std::string run = {};

  [[nodiscard]] sweep::Plan plan() const {
    std::string text = fmt::format("[model];equations = '''\n{};''';{};[parameters];{};[initial];{};[run];{}",
                                   equations, model, parameters, initial, run);
    std::ranges::replace(text, ';', '\n');
    return sweep::load_text(text);
  }

  [[nodiscard]] result::TileResult solve(const SolverOptions& options = {}) const {
    const sweep::Plan whole = plan();
    return Solver(whole, options)
        .solve({0, whole.point_count(), 0, whole.start_count()})
        .value_or(result::TileResult{});
  }
};

/// The regime of each point, by name.
inline std::string regimes(const result::TileResult& result) {
  std::string names;
  for (std::uint64_t point = 0; point < result.tile.point_count; ++point) {
    const auto outcomes =
        std::span(result.outcome).subspan(point * result.tile.start_count, result.tile.start_count);
    const Outcome regime =
        result::regime_of(result.attractors[point], std::ranges::count(outcomes, Outcome::undecided),
                          std::ranges::count(outcomes, Outcome::failed));
    names += fmt::format("{}{}", point > 0 ? " " : "", name_of(regime));
  }
  return names;
}

}  // namespace ecosweep::solve
