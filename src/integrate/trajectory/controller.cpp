#include "integrate/trajectory/controller.hpp"

namespace ecosweep::integrate {
namespace {

// An implicit step costs as much as fifty in a lane, so stiffness must last before it pays to look for it.
constexpr double kStepsBetweenChecks = 512;
// An explicit step that is limited by accuracy stays well under this many times the fastest time scale.
constexpr double kStiffStep = 2;
constexpr double kImplicitStepsBetweenChecks = 32;
constexpr double kIntervalGrowth = 1.5;
// A change this small over hundreds of steps is rounding.
constexpr double kNoProgress = 1e-10;

}  // namespace

void Controller::launch() {
  checked_time_ = checked_steps_ = 0;
  next_check_ = check_interval_ = kStepsBetweenChecks;
  implicit = false;
  loosenings_ = 0;
  std::ranges::copy(at_.y(), checked_y_.begin());
  choose_first_step();
}

void Controller::choose_first_step() {
  constexpr double kFirstChange = 0.1;
  double speed = 0;
  for (std::size_t i = 0; i < at_.n; ++i) {
    if (at_.y()[i] != 0 || at_.system.is_logarithm(i))
      speed = std::max(speed, std::abs(at_.slope()[i]) / at_.scale(i));
  }
  double step = speed > 0 ? kFirstChange / speed : 1e-6;
  // Beside an equilibrium the rates are small, but a long step would still cross it.
  if (speed > 0) step /= std::max(1.0, sensitivity(step));
  // The rates may be small only by the chance of the season.
  if (const double period = at_.parameter_point->forcing_period(); period > 0)
    step = std::min(step, kFirstChange * period);
  at_[Layout::step] = std::clamp(step, kSmallestScale, kEndOfTime);
}

// By how many times themselves the slopes change over a step, as seen over a small part of it.
double Controller::sensitivity(double step) {
  constexpr double kPart = 1e-3;
  for (std::size_t i = 0; i < at_.n; ++i) at_.xt[i] = at_.y()[i] + kPart * step * at_.slope()[i];
  at_.try_slopes(at_.xt.data(), at_.clock());
  double speed = 0;
  double change = 0;
  for (std::size_t i = 0; i < at_.n; ++i) {
    if (at_.y()[i] == 0 && !at_.system.is_logarithm(i)) continue;
    const double weight = 1 / at_.scale(i);
    speed = std::max(speed, std::abs(at_.slope()[i]) * weight);
    change = std::max(change, std::abs(at_.rates[i] - at_.slope()[i]) * weight);
  }
  return std::isfinite(change) ? change / (kPart * speed) : 0;
}

void Controller::limit_step(double largest) {
  // A brief season must not fall between the stages of a step.
  constexpr double kStepsInForcingPeriod = 8;
  const double period = at_.parameter_point->forcing_period();
  if (period > 0 && at_.system.time_use().outside_switches)
    largest = std::min(largest, period / kStepsInForcingPeriod);
  at_[at_.layout.largest_step] = std::min(largest, kEndOfTime);
  at_[Layout::step] = std::min(at_[Layout::step], at_[at_.layout.largest_step]);
}

Controller::Progress Controller::check(double steps, double until) {
  bool moved = false;
  for (std::size_t i = 0; i < at_.n; ++i)
    moved = moved || std::abs(at_.y()[i] - checked_y_[i]) > kNoProgress * at_.scale(i);
  const bool clock_moved = at_.clock() - checked_time_ > kNoProgress * std::abs(at_.clock());
  std::ranges::copy(at_.y(), checked_y_.begin());
  checked_time_ = at_.clock();

  // Near its end, an ensemble's trajectory can afford many more explicit steps before a Jacobian is compiled.
  const bool nearly_there = until - at_.clock() < kStepsBetweenChecks * at_[Layout::step] * 8;
  const bool stiff = (implicit || !nearly_there) &&
                     at_[Layout::step] * stiff_stepper().fastest_rate(at_.row.data()) > kStiffStep;
  calm_checks_ = stiff ? 0 : calm_checks_ + 1;
  const bool was_implicit = implicit;
  implicit = stiff || (was_implicit && calm_checks_ < 2);
  if (was_implicit && !implicit) at_.refresh_slope();
  // A trajectory that has just been stiff is likely to be so again soon.
  check_interval_ = implicit ? kImplicitStepsBetweenChecks
                             : std::min(std::ceil(kIntervalGrowth * check_interval_), kStepsBetweenChecks);
  next_check_ = steps + check_interval_;
  const bool long_enough = std::exchange(checked_steps_, steps) + kStepsBetweenChecks <= steps;
  if (moved || stiff || was_implicit || !long_enough) return Progress::moving;
  return clock_moved ? Progress::only_the_clock : Progress::stalled;
}

double Controller::fastest() const {
  double speed = 0;
  for (std::size_t i = 0; i < at_.n; ++i) speed = std::max(speed, std::abs(at_.slope()[i]) / at_.scale(i));
  return speed;
}

bool Controller::has_finite_rates() {
  const auto is_finite = [](double rate) { return std::isfinite(rate); };
  if (!std::ranges::all_of(at_.slope(), is_finite)) return false;
  const double speed = fastest();
  for (std::size_t i = 0; i < at_.n; ++i)
    at_.xt[i] = at_.y()[i] + (speed > 0 ? 100 * kNoProgress / speed * at_.slope()[i] : 0);
  at_.try_slopes(at_.xt.data(), at_.clock() + kNoProgress * std::min(1 / speed, at_.clock()));
  return std::ranges::all_of(at_.rates, is_finite);
}

Stop Controller::cause_of_stall(bool finite) const {
  const System& system = at_.system;
  const double pace = fastest() * at_.clock();
  if (system.is_quick())
    return finite && at_[Layout::last_step] > 0 && pace < 1 ? Stop::step_collapsed : Stop::out_of_range;
  bool grown = false;
  for (std::size_t i = 0; i < at_.n; ++i) {
    const double x = system.to_state(i, at_.y()[i]);
    const bool outward = system.is_population(i) ? at_.slope()[i] > 0 : at_.slope()[i] * x > 0;
    grown = grown || (outward && !system.is_angle(i) && std::abs(x) > std::abs(at_.start[i]));
  }
  // Only overflow gives rates this far beyond the time that has passed. At a pole they stop near 1/epsilon.
  constexpr double kExplosive = 1e50;
  if (grown && pace > kExplosive) return Stop::escaped;
  return finite ? Stop::step_collapsed : Stop::not_a_number;
}

// Where a state is switched on, its error is as large as itself however short the step.
bool Controller::loosen_at_zero() {
  constexpr int kMostLoosenings = 4;
  constexpr double kLoosening = 1e4;
  // A state that has gathered no more than its rate gives in this share of the time has only just left zero.
  constexpr double kJustNow = 1e-6;
  bool loosened = false;
  for (std::size_t i = 0; loosenings_ < kMostLoosenings && i < at_.n; ++i) {
    if (!Layout::has_size(at_.system.coordinate(i))) continue;
    const double gathered =
        kJustNow * at_.clock() * std::max(std::abs(at_.slope()[i]), std::abs(at_.rates[i]));
    double& size = at_[at_.layout.size + i];
    if (!(std::abs(at_.y()[i]) < std::min(gathered, kShareOfSize * size)) || at_.y()[i] * at_.slope()[i] < 0)
      continue;
    size = std::min(kLoosening * std::max(size, gathered), gathered / kJustNow / kShareOfSize);
    if (at_.system.is_floored(i) && at_.y()[i] * at_[at_.layout.inverse_tolerance] < kShareOfSize * size)
      at_[Layout::y + i] = 0;
    loosened = true;
  }
  if (loosened) {
    ++loosenings_;
    at_[Layout::step] = kJustNow * at_.clock();
    at_.refresh_slope();
  }
  return loosened;
}

StiffStepper& Controller::stiff_stepper() {
  if (!stiff_stepper_) stiff_stepper_ = std::make_unique<StiffStepper>(at_.system, at_.layout);
  return *stiff_stepper_;
}

}  // namespace ecosweep::integrate
