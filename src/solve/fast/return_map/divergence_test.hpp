// Follows a trajectory with a perturbation, to see whether neighbours diverge steadily.
#pragma once

#include "solve/fast/return_map/measurement.hpp"
#include "solve/fast/return_map/orbit_job.hpp"

namespace ecosweep::solve::fast {

class DivergenceTest final : public OrbitJob {
 public:
  explicit DivergenceTest(Workspace& workspace) : OrbitJob(workspace) {}

  /// If they do, the returns join the point's chaotic sets. The reply comes from within a pool.
  void begin(const Request& request, Reply reply);

  /// Where the trajectory was at its last return, and how long it took to get there.
  [[nodiscard]] const Values& x() const { return x_; }
  [[nodiscard]] double duration() const { return duration_; }

 private:
  bool on_return(Row row) override;
  void on_lost() override { reply_(Finding::nothing); }
  [[nodiscard]] bool is_steady() const;
  Finding conclude(Row row);

  Reply reply_;
  Values x_;
  std::vector<Values> returns_;
  Values absent_growth_;
  double duration_ = 0, growth_ = 0, earlier_growth_ = 0;
  std::size_t windows_ = 0, in_window_ = 0, patience_ = 0;
};

}  // namespace ecosweep::solve::fast
