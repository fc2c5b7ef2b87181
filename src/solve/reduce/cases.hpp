// Parts of a tile, and trajectories beside it, given by their values.
#pragma once

#include <mutex>

#include "solve/solver.hpp"

namespace ecosweep::solve {

/// Some starts at one parameter point.
struct Case {
  std::vector<double> parameters;
  std::vector<double> starts = {};
  /// Of its trajectories in the tile, in rising order. Empty if they are not of the tile.
  std::vector<std::uint64_t> numbers = {};

  // Once it is solved.
  std::vector<result::Attractor> attractors = {};
  std::vector<std::int32_t> basin = {};

  void add(std::span<const double> start, std::uint64_t number) {
    starts.insert(starts.end(), start.begin(), start.end());
    numbers.push_back(number);
  }
};

/// A solver that is compiled on first use. Threads may share it.
class CaseSolver {
 public:
  CaseSolver(sweep::Plan plan, const SolverOptions& options);

  [[nodiscard]] const Solver& solver() const;
  /// Adds the work to `result`, and writes there all that concerns one trajectory but its basin. Returns
  /// false if cancelled.
  bool solve(std::vector<Case*> cases, result::TileResult& result, const std::atomic<bool>* cancel) const;
  /// A whole tile of a plan with the model that it was made for.
  [[nodiscard]] std::optional<result::TileResult> solve(const sweep::Plan& plan, const result::Tile& tile,
                                                        const std::atomic<bool>* cancel) const;

 private:
  /// With the model and settings alone.
  [[nodiscard]] sweep::Plan bare_plan() const;

  sweep::Plan plan_;
  SolverOptions options_;
  mutable std::once_flag compiled_;
  mutable std::unique_ptr<Solver> solver_;
};

/// Adds the attractors of a solved case to those of its point, and sets the basins of its trajectories.
void add_ends(Case& solved, result::TileResult& result);

/// Puts the attractors of a point in order, after the last has been added.
void order_ends(std::uint64_t point, result::TileResult& result);

}  // namespace ecosweep::solve
