// The lanes of one kernel, and the jobs that wait for them.
#pragma once

#include "integrate/pools/pool_kernel.hpp"

namespace ecosweep::integrate {

/// What the jobs of one parameter point share.
struct Surroundings {
  static constexpr std::size_t kMostZones = 8;

  std::uint64_t version = 0;  ///< Differs from every earlier one in the same pools when the rest changes.
  const double* coefficients = nullptr;
  std::vector<double> zones;  ///< Ellipsoids as `PoolKernel::inside` reads them, one after another.
};

class Job {
 public:
  static constexpr int kNoZone = -1;

  virtual ~Job() = default;
  /// Called when its lane stops, with the zone that it is in and the steps since the last call. Returns
  /// whether it stays in the lane. In a zone it must leave, and only the row's times, speeds, state and range
  /// can be read.
  virtual bool attend(Row row, int zone, std::uint64_t steps) = 0;

  const Surroundings* surroundings = nullptr;
  std::vector<double> waiting_row;  ///< What it enters a lane with.
};

class Pool {
 public:
  static std::unique_ptr<Pool> make(const System& system, const Slots& slots, const PoolKernel& kernel);
  virtual ~Pool() = default;

  /// The job must live until it has left its lane.
  virtual void submit(Job& job) = 0;
  /// Steps until some lanes stop, and has their jobs attend to them.
  virtual void advance() = 0;

  /// Its jobs, less its lanes.
  [[nodiscard]] int surplus() const { return jobs_ - lane_count_; }
  [[nodiscard]] int jobs() const { return jobs_; }
  [[nodiscard]] bool empty() const { return jobs_ == 0; }
  [[nodiscard]] std::uint64_t steps() const { return steps_; }  ///< Of busy lanes.
  [[nodiscard]] std::uint64_t lane_steps() const { return calls_ * static_cast<std::uint64_t>(lane_count_); }

 protected:
  explicit Pool(std::size_t lanes) : lane_count_(static_cast<int>(lanes)) {}

  int lane_count_, jobs_ = 0;
  std::uint64_t calls_ = 0, steps_ = 0;
};

}  // namespace ecosweep::integrate
