#pragma once

#include "classify/return_map/orbit_meter.hpp"
#include "classify/return_map/returns.hpp"
#include "classify/task.hpp"
#include "numerics/lu.hpp"

namespace ecosweep::classify {

/// Finds the periodic orbit that returns are settling on, by Newton's method on the return map.
class Shooter {
 public:
  struct Orbit {
    CyclePoint cycle;
    result::Attractor attractor;
    bool neutral = false;  ///< Whether a multiplier is 1 and the trajectory's own loop closes.
    double residual = 0;
  };

  Shooter(History& history, Field& field)
      : history_(history), map_(history.map), n_(history.n), meter_(history, field), record_(n_) {}

  /// Leaves the trajectory where it was. On success the result is in `orbit()`.
  Task<bool> shoot(const Returns& returns, std::size_t lag);
  Orbit& orbit() { return orbit_; }
  /// The missing populations that could invade, as far as the last shot came.
  [[nodiscard]] const Flags& invaders() const { return orbit_.cycle.invaders; }
  /// Whether the last shot found that the returns circle for ever beside a closed orbit.
  [[nodiscard]] bool among_tori() const { return among_tori_; }
  /// Whether it met an orbit that the error of ordinary steps could make or break.
  [[nodiscard]] bool is_delicate() const { return is_delicate_; }

 private:
  Task<bool> converge(Values y, std::size_t lag);
  Task<bool> lap(const Values& y, std::size_t lag);
  Task<bool> has_closed_neighbour();
  [[nodiscard]] double size() const;
  [[nodiscard]] double needed_tolerance(double residual, double clearance) const;
  bool comes_to_close(const Values& y);
  void linearise(const Values& y);
  [[nodiscard]] std::size_t shorter_lag() const;
  void describe(const Values& y, const Values& correction);

  History& history_;
  const ReturnMap& map_;
  std::size_t n_;
  OrbitMeter meter_;
  integrate::Record record_;
  numerics::Lu lu_;
  integrate::Trajectory::Saved saved_;
  Extent extent_;
  double tolerance_ = 0, steps_ = 0, duration_ = 0;

  // Of the last lap.
  std::vector<Values> crossings_;
  Indices unknowns_;
  Values weights_, residual_;
  Matrix slope_;     // Weighted, over the unknowns.
  Matrix equation_;  // The identity less that.
  double amplitude_ = 0, leading_logarithm_ = 0, leading_angle_ = 0, gap_ = 0;
  Orbit orbit_;
  bool among_tori_ = false, is_delicate_ = false;
};

}  // namespace ecosweep::classify
