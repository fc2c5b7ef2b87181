#include "classify/drift.hpp"

namespace ecosweep::classify {
namespace {

// A jump moves the return by no more than this share of the loop's size: less at first, and after a failure.
constexpr double kFirstReach = 0.05;
constexpr double kLongestReach = 0.2;
// Nor may it change the displacement by more than this share, so it stops short of any cycle ahead.
constexpr double kLargestChange = 0.5;
// Learning the displacement afresh takes three loops, so a shorter jump gains nothing.
constexpr double kFewestLoops = 6;
// Returns that keep turning are circling, not drifting, and Euler steps would spiral outwards.
constexpr double kLargestTurning = 3;
constexpr std::size_t kLongestDriftLag = 4;

double dot(const Values& a, const Values& b, const Values& weights) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i] * weights[i] * weights[i];
  return sum;
}

// The size of `a - b` as a share of that of `a`.
double change(const Values& a, const Values& b, const Values& weights) {
  Values gap = a;
  for (std::size_t i = 0; i < a.size(); ++i) gap[i] -= b[i];
  return std::sqrt(dot(gap, gap, weights) / dot(a, a, weights));
}

}  // namespace

void Drift::reset() {
  last_.reset();
  tolerance_ = kInfinity;
  reach_ = kFirstReach;
  turned_ = 0;
  jumps_ = 0;
}

Values Drift::displacement(const Returns& returns, std::size_t age, std::size_t lag) const {
  Values step(voyage_.n);
  for (std::size_t i = 0; i < voyage_.n; ++i)
    step[i] = voyage_.difference(i, returns[age].y[i], returns[age + lag].y[i]);
  return step;
}

// The error of a loop is some tens of times the tolerance, and must be a few percent of the displacement at
// most.
bool Drift::tighten(double step, double amplitude) {
  const double in_use = std::min(tolerance_, voyage_.base_tolerance * amplitude);
  if (step * amplitude > 1e6 * tolerance_) tolerance_ = kInfinity;
  if (in_use <= std::max(1e-3 * step * amplitude, 2 * kFinestTolerance)) return false;
  tolerance_ = std::max({1e-4 * step * amplitude, 1e-3 * in_use, kFinestTolerance});
  return true;
}

// Compares the displacement with that before the last jump. Returns false if the jump went too far, and is
// undone.
bool Drift::review(const Values& now, const Values& weights, double& loops) {
  if (!last_) return true;
  const Jump before = std::move(*last_);
  last_.reset();
  const double changed = change(before.displacement, now, weights);
  if (!(changed < 2 * kLargestChange)) {
    voyage_.flight.move_to(view(before.from));
    reach_ /= 4;
    return false;
  }
  const double cosine =
      dot(now, before.displacement, weights) /
      std::sqrt(dot(now, now, weights) * dot(before.displacement, before.displacement, weights));
  turned_ += std::acos(std::clamp(cosine, -1.0, 1.0));
  reach_ = std::min(2 * reach_, kLongestReach);
  // Across a jump the change is measured far more finely than between two loops, where it drowns in their
  // error.
  constexpr double kSettled = 25;
  if (loops > kSettled)
    loops = std::max(
        loops, before.loops * std::min(4.0, kLargestChange / change(now, before.displacement, weights)));
  return true;
}

bool Drift::follow(const Returns& returns, const std::optional<Section>& section) {
  if (returns.size() < 2) return false;
  std::size_t lag = 1;
  for (std::size_t longer = 2; longer <= kLongestDriftLag && longer < returns.size(); ++longer) {
    if (returns.distance(0, longer) < 0.2 * returns.distance(0, lag)) lag = longer;
  }
  if (2 * lag >= returns.size()) return false;
  const Values& weights = returns.weights();
  const Values now = displacement(returns, 0, lag);
  const double step = std::sqrt(dot(now, now, weights));
  double loops = kLargestChange / change(now, displacement(returns, lag, lag), weights);
  if (!std::isfinite(step) || step == 0) return false;
  if (!review(now, weights, loops) || tighten(step, returns.amplitude())) return true;
  constexpr double kClearOfError = 100;
  return turned_ < kLargestTurning && step * returns.amplitude() > kClearOfError * kFinestTolerance &&
         jump(returns, section, now, loops);
}

bool Drift::jump(const Returns& returns, const std::optional<Section>& section, const Values& now,
                 double loops) {
  const integrate::System& system = voyage_.system;
  const Returns::Return& latest = returns[0];
  for (std::size_t i = 0; i < voyage_.n; ++i) {
    double room = 1 / returns.weights()[i];
    // A population far under its peak has no effect on the rest, and may cover much of the way there.
    if (system.is_logarithm(i) && now[i] != 0) room = std::max(room, voyage_.peak[i] - latest.loop.high[i]);
    if (system.is_floored(i) && now[i] < 0) room = std::min(room, 2 * latest.y[i]);
    if (now[i] != 0) loops = std::min(loops, reach_ * room / std::abs(now[i]));
  }
  if (!(loops >= kFewestLoops)) return false;
  Values ahead = latest.y;
  for (std::size_t i = 0; i < voyage_.n; ++i) ahead[i] += loops * now[i];
  voyage_.flight.move_to(view(ahead));
  const bool crosses = !section || voyage_.flight.slope()[section->state] * section->direction > 0;
  if (!crosses ||
      !std::ranges::all_of(voyage_.flight.slope(), [](double slope) { return std::isfinite(slope); })) {
    voyage_.flight.move_to(view(latest.y));
    reach_ /= 4;
    return false;
  }
  if (jumps_++ == 0) first_amplitude_ = returns.amplitude();
  last_ = Jump{latest.y, now, loops};
  return true;
}

}  // namespace ecosweep::classify
