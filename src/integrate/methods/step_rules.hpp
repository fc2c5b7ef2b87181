// What a stepper in scalar code needs around its stages: the slopes, their derivatives, and `StepControl`.
#pragma once

#include <vector>

#include "integrate/segment.hpp"

namespace ecosweep::integrate {

/// Whether |U (x - centre)| < 1 for the upper triangle U, stored row by row. Angles count modulo a turn.
bool in_ellipsoid(const System& system, const double* x, const double* centre, const double* shape);

class StepRules {
 public:
  StepRules(const System& system, const Layout& layout);

  /// The slopes at `y` during a step that began at the segment's own y, which says who is absent or held.
  void slopes(const double* segment, const double* y, double time, double* out);
  /// The derivatives of those slopes by the segment's y and time, column by column, with 0 for any that is
  /// not finite. Also gives the slopes themselves.
  void jacobian(const double* segment, double* slopes, double* out);

  /// What the error of coordinate `i` is measured against, in a step that takes it to `new_y`.
  [[nodiscard]] double scale(const double* segment, std::size_t i, double new_y) const;
  /// The size of the step to try.
  [[nodiscard]] double step_size(const double* segment) const {
    return std::min(segment[Layout::step], segment[layout_.stop_time] - segment[Layout::time]);
  }
  /// Accepts or rejects the step whose local error goes as its size to the power `order`. Returns whether the
  /// segment has ended.
  bool conclude(double* segment, const double* new_y, const double* new_slope, const double* error, int order,
                Record* record);

  // These look at the step that the segment has just accepted.
  [[nodiscard]] bool crossed_section(const double* segment) const;
  [[nodiscard]] bool below_floor(const double* segment, std::size_t i) const;
  [[nodiscard]] bool above_ceiling(const double* segment) const;
  bool in_zone(const double* segment) { return is_in_zone(segment, segment + Layout::y); }

 private:
  void set_state(const double* y, double time);
  void hold(const double* segment, double* slopes) const;
  bool is_in_zone(const double* segment, const double* y);

  const System& system_;
  const Layout& layout_;
  std::size_t n_;
  std::vector<double> xt_, linearisation_;
};

}  // namespace ecosweep::integrate
