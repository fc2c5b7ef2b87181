// The two kinds of work on a tile.
#pragma once

#include "integrate/engines/engine.hpp"
#include "solve/solver.hpp"
#include "transform/shares.hpp"

namespace ecosweep::solve {

/// An engine that is compiled when it is first used, since the fast pass often leaves it nothing to do.
class LazyEngine {
 public:
  explicit LazyEngine(std::function<std::unique_ptr<integrate::Engine>()> make) : make_(std::move(make)) {}
  void compile() const {
    std::call_once(once_, [&] { engine_ = make_(); });
  }
  const integrate::Engine* operator->() const {
    compile();
    return engine_.get();
  }

 private:
  std::function<std::unique_ptr<integrate::Engine>()> make_;
  mutable std::once_flag once_;
  mutable std::unique_ptr<integrate::Engine> engine_;
};

/// A system with its engine.
struct Machine {
  Machine(const sweep::Plan& plan, const SolverOptions& options, integrate::Coordinate factored, bool watch);

  integrate::System system;
  integrate::Layout layout;
  LazyEngine engine;

  void count(const integrate::Work& work, result::Tally& tally) const;
};

/// The state of a trajectory as the result holds it.
void store_state(const integrate::System& system, const integrate::Trajectory& trajectory,
                 std::span<double> out);

/// Follows to its end every trajectory of `result.tile` that has no outcome yet. If the machine is that of
/// `shares`, only those that start as such shares. Returns false if cancelled.
bool classify_tile(const sweep::Plan& plan, const Machine& machine, const transform::Shares* shares,
                   bool share_captures, result::TileResult& result, const std::atomic<bool>* cancel);

/// Integrates trajectories of `result.tile` to the plan's `until`: those in `chosen`, or all if that is null.
/// Those that the machine's coordinates cannot carry are added to `deferred`. Returns false if cancelled.
bool integrate_tile(const sweep::Plan& plan, const Machine& machine, const std::vector<std::uint64_t>* chosen,
                    std::vector<std::uint64_t>& deferred, result::TileResult& result,
                    const std::atomic<bool>* cancel);

}  // namespace ecosweep::solve
