// A first pass over a tile that settles ordinary starts without leaving the lanes for long, and leaves every
// doubtful one to the careful classifier. docs/fast-pass.md describes it.
#pragma once

#include <atomic>
#include <memory>

#include "integrate/system.hpp"
#include "result/tile.hpp"

namespace ecosweep::solve::fast {

class Kernels;

class FastPass {
 public:
  /// Whether the rates are smooth and nothing in them jumps, turns round or stops at a threshold.
  static bool suits(const integrate::System& system);
  /// Whether a sweep is large enough to repay the compiling.
  static bool repays(const sweep::Plan& plan);

  /// The system must outlive this.
  FastPass(const integrate::System& system, int vector_width);
  ~FastPass();

  /// Gives an outcome to the trajectories that it can settle, in a result whose arrays have their sizes. Safe
  /// to call from many threads. Returns false if cancelled.
  bool run(const sweep::Plan& plan, result::TileResult& result, const std::atomic<bool>* cancel) const;

 private:
  std::unique_ptr<Kernels> kernels_;
};

}  // namespace ecosweep::solve::fast
