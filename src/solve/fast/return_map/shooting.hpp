// Newton's method on the return map. Each column of its Jacobian is a loop in a lane of its own.
#pragma once

#include "numerics/lu.hpp"
#include "solve/fast/return_map/measurement.hpp"
#include "solve/fast/return_map/orbit_job.hpp"

namespace ecosweep::solve::fast {

class Shooting {
 public:
  explicit Shooting(Workspace& workspace) : work_(workspace) {}

  /// A stable cycle becomes the last of the point's fixed points. The reply comes from within a pool.
  void begin(const Request& request, Reply reply);

 private:
  class Loop final : public OrbitJob {
   public:
    Loop(Workspace& workspace, Shooting& owner) : OrbitJob(workspace), owner_(owner) {}
    void begin(std::size_t column);

   private:
    bool on_return(Row row) override;
    void on_lost() override;
    void report(Row row);

    Shooting& owner_;
    std::size_t column_ = 0, returns_ = 0;
  };

  /// What the loops measured.
  struct Orbit {
    std::vector<Values> returns;  ///< In the section's coordinates.
    std::vector<result::StateFigures> figures;
    Matrix slope;
    double period = 0, slowest = 0, divergence = 0;
    bool is_lost = false;
  };

  struct Cycle {
    result::Attractor figures;
    FixedPoint fixed;
  };

  void add(Cycle& cycle) const;
  void choose_unknowns();
  void launch_loops();
  void loop_ended();
  std::optional<Finding> correct();
  std::optional<Finding> conclude(const Values& correction, double logarithm);
  [[nodiscard]] std::size_t shorter_lag() const;
  [[nodiscard]] const Section& section() const {
    return request_.point->sections[static_cast<std::size_t>(request_.section)];
  }

  Workspace& work_;
  Request request_;
  Reply reply_;
  std::vector<std::unique_ptr<Loop>> loops_;
  numerics::Indices free_;
  numerics::Lu lu_;
  Values x_, y_;
  Orbit orbit_;
  std::optional<Cycle> longer_;  ///< A cycle that was found, while a shorter lag is tried.
  double tolerance_ = 0, last_length_ = 0;
  std::size_t running_ = 0;
  int attempts_ = 0;
};

}  // namespace ecosweep::solve::fast
