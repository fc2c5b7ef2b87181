// Engines step the segments of many trajectories, and know nothing of what they are for.
#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "integrate/methods/method.hpp"
#include "integrate/trajectory/trajectory.hpp"

namespace ecosweep::integrate {

class Workload {
 public:
  virtual ~Workload() = default;
  /// A trajectory with a new request for this lane, or null when the lane has no more work.
  /// Called at the outset, and whenever the lane's trajectory has stopped.
  virtual Trajectory* next(std::size_t lane) = 0;
};

class Engine {
 public:
  virtual ~Engine() = default;
  [[nodiscard]] virtual std::size_t lanes() const = 0;
  /// Of the rates, in one step.
  [[nodiscard]] virtual std::size_t evaluations() const = 0;
  /// Safe to call from many threads. Returns false if `cancel` was set before the work was done.
  virtual bool run(Workload& workload, const std::atomic<bool>* cancel) const = 0;
};

/// One trajectory in each SIMD lane. The system and the layout must outlive the engine.
std::unique_ptr<Engine> make_lane_engine(const System& system, const Layout& layout, const Method& method,
                                         jit::Shape shape);

/// One trajectory at a time through Boost.Odeint, by Dormand-Prince 5. Its method of order 8 would be no
/// check: that error estimate misses a kink, and a rate that depends on the time alone.
std::unique_ptr<Engine> make_odeint_engine(const System& system, const Layout& layout);

}  // namespace ecosweep::integrate
