// The rules of a step in scalar code: what the step kernel does around its stages, for the other steppers.
#pragma once

#include <vector>

#include "integrate/leg.hpp"

namespace ecosweep::integrate {

/// Whether |U (x - centre)| < 1 for the upper triangle U, stored row by row. Angles count modulo a turn.
bool in_ellipsoid(const System& system, const double* x, const double* centre, const double* shape);

class StepRules {
 public:
  StepRules(const System& system, const Layout& layout);

  /// The slopes at `y` during a step that began at the leg's own y, which says who is absent or held.
  void slopes(const double* leg, const double* y, double time, double* out);
  /// The derivatives of those slopes by the leg's y and time, column by column, with 0 for any that is not
  /// finite. Also gives the slopes themselves.
  void jacobian(const double* leg, double* slopes, double* out);

  /// What the error of coordinate `i` is measured against, in a step that takes it to `new_y`.
  [[nodiscard]] double scale(const double* leg, std::size_t i, double new_y) const;
  /// The size of the step to try.
  [[nodiscard]] double step_size(const double* leg) const {
    return std::min(leg[Layout::step], leg[layout_.stop_time] - leg[Layout::time]);
  }
  /// Accepts or rejects the step whose local error goes as its size to the power `order`. Returns whether the
  /// leg has ended.
  bool conclude(double* leg, const double* new_y, const double* new_slope, const double* error, int order,
                Record* record);

  // These look at the step that the leg has just accepted.
  [[nodiscard]] bool crossed_section(const double* leg) const;
  [[nodiscard]] bool below_floor(const double* leg, std::size_t i) const;
  [[nodiscard]] bool above_ceiling(const double* leg) const;
  bool in_zone(const double* leg);

 private:
  void set_state(const double* y, double time);
  void hold(const double* leg, double* slopes) const;
  void commit(double* leg, const double* new_y, const double* new_slope) const;
  bool has_event(const double* leg);

  const System& system_;
  const Layout& layout_;
  std::size_t n_;
  std::vector<double> xt_, linearisation_;
};

}  // namespace ecosweep::integrate
