#include "classify/return_map/envelope_following.hpp"

namespace ecosweep::classify {
namespace {

// A jump moves the return by no more than this share of the loop's size: less at first, and after a failure.
constexpr double kFirstReach = 0.05;
constexpr double kLongestReach = 0.2;
// While the loops grow just as predicted, as on the way to infinity, jumps may multiply their size.
constexpr double kLongestOutwardReach = 10;
// Nor may a jump shrink the displacement by more than this share, so it stops short of any cycle ahead.
constexpr double kLargestChange = 0.5;
// Learning the displacement afresh takes three loops, so a shorter jump gains nothing.
constexpr double kFewestLoops = 6;
// Returns that keep turning are circling, not drifting, and Euler steps would spiral outwards.
constexpr double kLargestTurning = 3;
constexpr std::size_t kLongestJumpLag = 4;

double weighted_dot(const Values& a, const Values& b, const Values& weights) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i] * weights[i] * weights[i];
  return sum;
}

// The size of `a - factor b` as a share of that of `a`.
double change(const Values& a, const Values& b, const Values& weights, double factor = 1) {
  Values gap = a;
  for (std::size_t i = 0; i < a.size(); ++i) gap[i] -= factor * b[i];
  return std::sqrt(weighted_dot(gap, gap, weights) / weighted_dot(a, a, weights));
}

}  // namespace

void EnvelopeFollowing::reset() {
  pause_left_ = last_pause_ = 0;
  restart();
}

void EnvelopeFollowing::restart() {
  last_.reset();
  tolerance_ = kInfinity;
  reach_ = kFirstReach;
  turned_ = skipped_ = 0;
}

// Each pause is much longer than the last, so that a torus or chaos is soon left alone for long enough to be
// tested.
void EnvelopeFollowing::pause(double returns) {
  constexpr double kShortestPause = 64;
  last_pause_ = std::max(8 * last_pause_, kShortestPause);
  pause_left_ = returns + last_pause_;
  const double tolerance = tolerance_;
  restart();
  tolerance_ = tolerance;
}

bool EnvelopeFollowing::take_back() {
  // Over more steps than this, the error of the integration loses count of the loops too.
  constexpr double kAffordableSteps = 3e5;
  const bool affordable = has_jumped() && skipped_ * steps_in_loop_ < kAffordableSteps;
  if (affordable) {
    history_.move_to(origin_);
    pause(2 * skipped_);
  }
  skipped_ = 0;
  return affordable;
}

Values EnvelopeFollowing::displacement(const Returns& returns, std::size_t age, std::size_t lag) const {
  Values step(history_.n);
  for (std::size_t i = 0; i < history_.n; ++i)
    step[i] = history_.difference(i, returns[age].y[i], returns[age + lag].y[i]);
  return step;
}

void EnvelopeFollowing::remember_shape(const Returns& returns, std::size_t lag) {
  lag_ = lag;
  shape_ = returns.extent(lag);
  period_ = returns[0].time - returns[lag].time;
}

bool EnvelopeFollowing::keeps_shape(const Returns& returns) {
  if (returns.size() <= lag_) return true;
  const Extent shape = returns.extent(lag_);
  const double stretch = std::exchange(stretch_, 0);
  const double allowed = 0.15 + 2.5 * stretch;
  // Near a saddle the period grows much more than the size does.
  const double period = returns[0].time - returns[lag_].time;
  const double period_before = std::exchange(period_, period);
  bool kept =
      std::abs(period - period_before) <
      (0.1 + (period < period_before ? 2.5 * stretch : std::min(stretch, kLongestReach))) * period_before;
  for (std::size_t i = 0; i < history_.n; ++i) {
    const double before = shape_.range(i);
    kept =
        kept && !(std::abs(shape.range(i) - before) > allowed * std::max(before, 1 / returns.weights()[i]));
  }
  shape_ = shape;
  return kept;
}

// The error of a loop is some tens of times the tolerance, and must be a few percent of the displacement at
// most.
bool EnvelopeFollowing::tighten(double step, double amplitude) {
  const double in_use = std::min(tolerance_, history_.base_tolerance * amplitude);
  if (step * amplitude > 1e6 * tolerance_) tolerance_ = kInfinity;
  if (in_use <= std::max(1e-3 * step * amplitude, 2 * kFinestTolerance)) return false;
  tolerance_ = std::max({1e-4 * step * amplitude, 1e-3 * in_use, kFinestTolerance});
  return true;
}

// Compares the displacement with that before the last jump. Returns false if the jump went too far, and is
// undone.
bool EnvelopeFollowing::review(const Jump& before, const Values& now, const Values& weights, double& loops) {
  const double missed = change(before.predicted, now, weights);
  if (!(missed < 1)) {
    history_.move_to(before.from);
    stretch_ = 2 * reach_;
    reach_ /= 4;
    return false;
  }
  const double size = weighted_dot(now, now, weights);
  const double size_before = weighted_dot(before.displacement, before.displacement, weights);
  turned_ += std::acos(
      std::clamp(weighted_dot(now, before.displacement, weights) / std::sqrt(size * size_before), -1.0, 1.0));
  reach_ = std::min(2 * reach_, size >= size_before && missed < 0.05 ? kLongestOutwardReach : kLongestReach);
  // Across a jump the change is measured far more finely than between two loops, where it drowns in their
  // error.
  constexpr double kSettled = 25;
  if (loops > kSettled)
    loops = std::max(
        loops, before.loops * std::min(4.0, kLargestChange / change(now, before.displacement, weights)));
  return true;
}

EnvelopeFollowing::Change EnvelopeFollowing::follow(const Returns& returns) {
  if (returns.size() < 2) return Change::none;
  if (has_jumped() && !keeps_shape(returns) && take_back()) return Change::place;
  std::size_t lag = 1;
  for (std::size_t longer = 2;
       !last_ && !history_.is_planar() && longer <= kLongestJumpLag && longer < returns.size(); ++longer) {
    if (returns.distance(0, longer) < 0.2 * returns.distance(0, lag)) lag = longer;
  }
  if (last_) lag = lag_;
  if (2 * lag >= returns.size()) return Change::none;
  const Values& weights = returns.weights();
  const Values now = displacement(returns, 0, lag);
  const Values before = displacement(returns, lag, lag);
  const double step = std::sqrt(weighted_dot(now, now, weights));
  if (!std::isfinite(step) || step == 0) return Change::none;
  const double ratio = step * step / weighted_dot(now, before, weights);
  double loops = kLargestChange / change(now, before, weights);
  if (last_) {
    // A jump leaves the slow manifold a little, and the fast directions must settle before it can be judged.
    constexpr std::size_t kLongestWait = 40;
    if (loops < kFewestLoops && returns.size() < kLongestWait) return Change::none;
    const Jump jumped = *last_;
    last_.reset();
    if (!review(jumped, now, weights, loops)) return Change::place;
  }

  // In chaos one displacement may be small by chance, but not two in a row.
  if (tighten(std::max(step, std::sqrt(weighted_dot(before, before, weights))), returns.amplitude()))
    return Change::tolerance;
  // No cycle lies just ahead of growing displacements, so only their turning counts.
  if (ratio > 1 && loops > kFewestLoops / 2)
    loops = std::max(loops, std::min(0.1 / change(now, before, weights, ratio), kLongestOutwardReach / step));
  if (turned_ > kLargestTurning || reach_ < 1e-3 * kFirstReach) pause(0);
  constexpr double kClearOfError = 100;
  if (pause_left_-- > 0 || step * returns.amplitude() < kClearOfError * kFinestTolerance) return Change::none;
  if (lag != lag_) remember_shape(returns, lag);
  return jump(returns, now, ratio, loops) ? Change::place : Change::none;
}

bool EnvelopeFollowing::jump(const Returns& returns, const Values& now, double ratio, double loops) {
  const integrate::System& system = history_.system;
  const Returns::Return& latest = returns[0];
  for (std::size_t i = 0; i < history_.n; ++i) {
    if (now[i] == 0) continue;
    const double size = system.is_angle(i) ? 1 : 1 / returns.weights()[i];
    double room =
        std::min(reach_, history_.is_logarithm(i) || system.is_angle(i) ? kLongestReach : kInfinity) * size;
    // A population far under its peak has no effect on the rest, and may cover much of the way there.
    if (history_.is_logarithm(i))
      room = std::max(room, std::min(reach_, kLongestReach) * (history_.peak[i] - latest.loop.high[i]));
    if (history_.is_floored(i) && now[i] < 0) room = std::min(room, kLargestChange * latest.y[i]);
    loops = std::min(loops, room / std::abs(now[i]));
  }
  // A short jump outwards earns the right to longer ones.
  constexpr std::size_t kReturnsBeforeShortJump = 8;
  const bool tries_outwards = ratio > 1 && loops >= 1 && reach_ >= kFirstReach &&
                              (has_jumped() || returns.size() > kReturnsBeforeShortJump);
  if (!(loops >= kFewestLoops) && !tries_outwards) return false;
  Values ahead = latest.y;
  for (std::size_t i = 0; i < history_.n; ++i) ahead[i] += loops * now[i];
  history_.move_to(ahead);
  if (!history_.map.admits(history_.trajectory) ||
      !std::ranges::all_of(history_.trajectory.slope(), [](double slope) { return std::isfinite(slope); })) {
    history_.move_to(latest.y);
    reach_ /= 4;
    return false;
  }
  if (!has_jumped()) {
    origin_ = latest.y;
    pace_ = {};
    first_amplitude_ = returns.amplitude();
    first_peak_.resize(history_.n);
    for (std::size_t i = 0; i < history_.n; ++i) first_peak_[i] = history_.peak_state(i);
    steps_in_loop_ = std::min(latest.steps - returns[1].steps, returns[1].steps - returns[2].steps);
  }
  remember_shape(returns, lag_);
  stretch_ = std::min(reach_, loops * std::sqrt(weighted_dot(now, now, returns.weights())));
  double outward = 0;
  for (std::size_t i = 0; i < history_.n; ++i) {
    const double change =
        now[i] / history_.unit(i, shape_) * (history_.system.is_population(i) || latest.y[i] > 0 ? 1 : -1);
    if (std::abs(change) > std::abs(outward) && !system.is_angle(i)) outward = change;
  }
  pace_ = {std::abs(outward), outward / period_, std::max(pace_.fastest, outward / period_)};
  skipped_ += loops * static_cast<double>(lag_);
  Values predicted = now;
  for (std::size_t i = 0; i < history_.n; ++i) {
    predicted[i] *= std::max(1 + loops * (ratio - 1), kLargestChange);
    if (system.is_angle(i)) turned_ += std::abs(loops * now[i]);
  }
  last_ = Jump{latest.y, now, predicted, loops};
  return true;
}

}  // namespace ecosweep::classify
