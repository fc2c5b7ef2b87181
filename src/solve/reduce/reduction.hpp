// Models whose attractors are not isolated as they are typed. Each reduction solves a tile through a model in
// which they are, and takes the way back.
#pragma once

#include "solve/solver.hpp"

namespace ecosweep::solve {

class Reduction {
 public:
  virtual ~Reduction() = default;
  /// As `Solver::solve`.
  [[nodiscard]] virtual std::optional<result::TileResult> solve(const sweep::Plan& plan,
                                                                const result::Tile& tile,
                                                                const std::atomic<bool>* cancel) const = 0;
};

/// Each is null if the plan has nothing of its kind. The plan must outlive it.
std::unique_ptr<Reduction> reduce_counters(const sweep::Plan& plan, SolverOptions options);
std::unique_ptr<Reduction> reduce_totals(const sweep::Plan& plan, SolverOptions options);

/// Where a ratio or a product of populations never changes, each of its values has a cycle, torus or chaotic
/// set of its own. Makes one continuum of those.
void join_ends_of_fixed_ratios(const sweep::Plan& plan, result::TileResult& result);

}  // namespace ecosweep::solve
