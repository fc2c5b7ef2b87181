#pragma once

#include <memory>

#include "integrate/methods/stiff_stepper.hpp"
#include "integrate/trajectory/position.hpp"

namespace ecosweep::integrate {

/// Keeps the clock finite when nothing limits the step.
inline constexpr double kEndOfTime = 1e250;

/// Chooses the first step and the method, explicit or implicit, and notices a stall. Between its checks, the
/// stepper sizes the steps.
class Controller {
 public:
  enum class Progress : std::uint8_t { moving, only_the_clock, stalled };

  explicit Controller(Position& position) : at_(position), checked_y_(position.n) {}

  void launch();
  void choose_first_step();
  void limit_step(double largest);

  /// The count of steps at which `check` is due.
  [[nodiscard]] double next_check() const { return next_check_; }
  /// Chooses the method for the steps to come. `until` is the end of the request.
  Progress check(double steps, double until);
  /// After a stall: whether the rates are finite here and just ahead.
  bool has_finite_rates();
  /// After a stall: the stop that it means.
  [[nodiscard]] Stop cause_of_stall(bool finite) const;

  /// After a stall: lets states that are just leaving zero take a larger error. Returns whether there were
  /// any.
  bool loosen_at_zero();

  void turn_back_clock(double by) { checked_time_ -= by; }
  /// A repeated trial passes the same states, and that is no stall.
  void forget_progress() { checked_y_[0] = kInfinity; }
  StiffStepper& stiff_stepper();

  bool implicit = false;

 private:
  /// The highest speed of a coordinate, in its scale.
  [[nodiscard]] double fastest() const;

  [[nodiscard]] double sensitivity(double step);

  Position& at_;
  std::unique_ptr<StiffStepper> stiff_stepper_;
  std::vector<double> checked_y_;
  double next_check_ = 0, check_interval_ = 0, checked_steps_ = 0, checked_time_ = 0;
  int calm_checks_ = 0, loosenings_ = 0;
};

}  // namespace ecosweep::integrate
