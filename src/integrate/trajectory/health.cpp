// The checks that a trajectory makes now and then: whether it is stiff, and whether it has stalled.
#include "integrate/trajectory/trajectory.hpp"

namespace ecosweep::integrate {
namespace {

// An explicit step that is limited by accuracy stays well under this many times the fastest time scale.
constexpr double kStiffStep = 2;
constexpr double kImplicitStepsBetweenChecks = 32;
constexpr double kIntervalGrowth = 1.5;
// A change this small over hundreds of steps is rounding.
constexpr double kNoProgress = 1e-10;

}  // namespace

bool Trajectory::has_underflowed() const {
  constexpr double kNearUnderflow = 1e-200;
  for (std::size_t i = 0; i < n_; ++i) {
    const bool proportional = system_.coordinate(i) == Coordinate::proportional;
    if (proportional && start_[i] > 0 && y()[i] < kNearUnderflow) return true;
  }
  return false;
}

bool Trajectory::review_health() {
  bool moved = false;
  for (std::size_t i = 0; i < n_; ++i) {
    moved = moved || std::abs(y()[i] - checked_y_[i]) > kNoProgress * rules_.scale(segment(), i, y()[i]);
  }
  if (has_underflowed()) return halt(Stop::out_of_range);
  const bool clock_moved = clock() - checked_time_ > kNoProgress * std::abs(clock());
  std::ranges::copy(y(), checked_y_.begin());
  checked_time_ = clock();

  // Far from its end, an ensemble's trajectory can afford many more explicit steps before a Jacobian is
  // compiled.
  const bool nearly_there = request_.until - clock() < kStepsBetweenChecks * slot(Layout::step) * 8;
  const bool stiff = (now_.implicit || !nearly_there) &&
                     slot(Layout::step) * stiff_stepper().fastest_rate(segment()) > kStiffStep;
  calm_checks_ = stiff ? 0 : calm_checks_ + 1;
  const bool was_implicit = now_.implicit;
  now_.implicit = stiff || (was_implicit && calm_checks_ < 2);
  if (was_implicit && !now_.implicit) refresh_slope();
  // A trajectory that has just been stiff is likely to be so again soon.
  check_interval_ = now_.implicit
                        ? kImplicitStepsBetweenChecks
                        : std::min(std::ceil(kIntervalGrowth * check_interval_), kStepsBetweenChecks);
  next_check_ = steps_ + check_interval_;
  const bool long_enough = std::exchange(checked_steps_, steps_) + kStepsBetweenChecks <= steps_;
  return moved || stiff || was_implicit || !long_enough || review_stall() ||
         (clock_moved && stop_ == Stop::step_collapsed);
}

// The state has not moved. Returns true if that was mended; else sets the stop that it would mean.
bool Trajectory::review_stall() {
  double fastest = 0;
  bool finite = true;
  for (std::size_t i = 0; i < n_; ++i) {
    fastest = std::max(fastest, std::abs(slope()[i]) / rules_.scale(segment(), i, y()[i]));
    finite = finite && std::isfinite(slope()[i]);
  }
  if (finite && fastest > 0) {  // Look just ahead for the wall.
    for (std::size_t i = 0; i < n_; ++i) xt_[i] = y()[i] + 100 * kNoProgress / fastest * slope()[i];
    rules_.slopes(segment(), xt_.data(), clock() + std::min(kNoProgress / fastest, kNoProgress * clock()),
                  rates_.data());
    finite = std::ranges::all_of(rates_, [](double rate) { return std::isfinite(rate); });
  } else if (finite) {
    rules_.slopes(segment(), segment() + Layout::y, clock() * (1 + kNoProgress), rates_.data());
    finite = std::ranges::all_of(rates_, [](double rate) { return std::isfinite(rate); });
  }

  if (system_.is_quick())
    return halt(finite && slot(Layout::last_step) > 0 && fastest * clock() < 1 ? Stop::step_collapsed
                                                                               : Stop::out_of_range);

  // A ratio of vanishing populations ends as 0/0 when they underflow, and a loss per head can grow without
  // bound.
  constexpr double kVanishedLogarithm = -200;
  bool mended = false;
  bool grown = false;
  for (std::size_t i = 0; i < n_; ++i) {
    if (system_.is_logarithm(i) && !finite && !is_zero(i) && y()[i] < kVanishedLogarithm && slope()[i] < 0) {
      lose(i, Loss::finite_time);
      mended = true;
    }
    const double x = system_.to_state(i, y()[i]);
    const bool outward = system_.is_population(i) ? slope()[i] > 0 : slope()[i] * x > 0;
    grown = grown || (outward && !system_.is_angle(i) && std::abs(x) > std::abs(start_[i]));
  }
  if (mended) {
    choose_first_step();
    return true;
  }
  // Only overflow gives rates this far beyond the time that has passed. At a pole they stop near 1/epsilon.
  constexpr double kExplosive = 1e50;
  if (grown && fastest * clock() > kExplosive) return halt(Stop::escaped);
  return halt(finite ? Stop::step_collapsed : Stop::not_a_number);
}

}  // namespace ecosweep::integrate
