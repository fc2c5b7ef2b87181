// The frame and the direction field of a phase portrait.
#pragma once

#include <span>
#include <vector>

#include "analysis/equilibria/equilibria.hpp"
#include "integrate/trajectory/trace.hpp"

namespace ecosweep::analysis {

/// How one state is drawn. With `logarithmic`, positions are decimal logarithms.
struct Side {
  std::size_t state = 0;
  bool logarithmic = false;
  double lowest = 0;
  double highest = 0;

  /// The positions of a trace. They are finite on a log scale even where the population underflows.
  [[nodiscard]] std::vector<double> positions(const integrate::Trace& trace) const;
  [[nodiscard]] double position(double value) const;
};

/// A side that holds the starts, the trajectories that do not run away, and the equilibria near them.
Side frame_state(const sweep::Plan& plan, std::size_t state, bool logarithmic,
                 std::span<const integrate::Trace> traces, std::span<const Equilibrium> equilibria);

/// The speed of each position on an even grid.
struct Field {
  std::vector<std::vector<double>> positions;  ///< By side.
  std::vector<std::vector<double>> speeds;  ///< By side, then through the grid with the first side fastest.
};

/// The model has one or two states, each with a side, and no lasting forcing.
Field direction_field(const sweep::Plan& plan, std::span<const Side> sides);

}  // namespace ecosweep::analysis
