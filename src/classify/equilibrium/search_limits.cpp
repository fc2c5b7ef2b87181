// Equilibria where the linear terms cannot say whether a rare population goes to zero or stops short of it.
#include "classify/equilibrium/search.hpp"

namespace ecosweep::classify {

// On a line of equilibria that runs into a face, as after a large epidemic, a population can stop at any
// small size. One that tends to zero instead falls by a like factor each time that the clock doubles.
EquilibriumSearch::Fate EquilibriumSearch::fate_on_line(const Values& root) {
  constexpr double kLeastFall = 0.01;
  constexpr int kFallsToVanish = 2;
  Indices rare;
  for (std::size_t i = 0; i < n_; ++i) {
    if (!history_.system.is_logarithm(i) || root[i] != 0 || x_[i] == 0) continue;
    Values lifted = root;
    lifted[i] = kFadingShare * size_[i];
    if (roots_.project(lifted, size_) && lifted[i] > 0.9 * kFadingShare * size_[i]) rare.push_back(i);
  }
  if (rare.empty()) return Fate::vanishes;
  const std::span<const double> y = history_.trajectory.y();
  if (look_ && history_.trajectory.elapsed() < 2 * look_->time) return Fate::open;
  bool stops = false;
  for (const std::size_t i : rare) {
    if (!look_ || std::abs(look_->y[i] - y[i]) > kLeastFall) continue;
    size_[i] = x_[i];
    stops = true;
  }
  if (stops) return Fate::stops;
  look_ = Look{Values(y.begin(), y.end()), history_.trajectory.elapsed(), look_ ? look_->falls + 1 : 0};
  return look_->falls >= kFallsToVanish ? Fate::vanishes : Fate::open;
}

std::optional<Verdict> EquilibriumSearch::end_neutral(std::size_t index) {
  Values root = history_.known->equilibria[index].x;
  const Values peaks = size_;
  const Fate fate = fate_on_line(root);
  if (fate == Fate::open) return std::nullopt;
  if (fate == Fate::stops) {
    for (std::size_t i = 0; i < n_; ++i) root[i] = size_[i] == peaks[i] ? root[i] : x_[i];
    if (!roots_.project(root, size_)) return std::nullopt;
    index = look_up(root);
    if (history_.known->equilibria[index].kind > Equilibrium::Kind::neutral) return std::nullopt;
    return end_on(index, true);
  }

  // A decay like 1/t is lost in rounding at last, and then any smaller size seems to be an equilibrium too.
  constexpr double kLostInRounding = 1e-12;
  Equilibrium limit = history_.known->equilibria[index];
  for (std::size_t i = 0; i < n_; ++i) {
    if (!history_.system.is_population(i) || root[i] > kLostInRounding * size_[i]) continue;
    root[i] *= kLostInRounding;
    limit.x[i] = 0;
  }
  if (limit.x == history_.known->equilibria[index].x || !roots_.is_equilibrium(root))
    return end_on(index, true);
  limit.continuum = false;
  reached_.reset();
  return history_.arrive(to_attractor(limit), limit.invaders);
}

// Where a rate is 0/0, as is S*I/N with nobody left, the ratios decide. The populations must fall at steady
// rates, which stay the same far ahead, where those that fall faster have become negligible. Returns the
// slowest.
std::optional<double> EquilibriumSearch::steady_decline(const Equilibrium& equilibrium) {
  // In e-foldings. Products of two such populations still fit a double.
  constexpr double kDeepest = -140;
  constexpr double kAhead = 100;
  constexpr double kSameRate = 1e-3;
  const integrate::System& system = history_.system;
  const integrate::Trajectory& trajectory = history_.trajectory;
  Indices falling;
  Values depth(n_);
  Values rate(n_);
  double highest = -kInfinity;
  double slowest = -kInfinity;
  double fastest = 0;
  for (std::size_t i = 0; i < n_; ++i) {
    if (!system.is_population(i) || equilibrium.x[i] != 0 || trajectory.is_zero(i)) continue;
    falling.push_back(i);
    depth[i] = system.is_logarithm(i) ? trajectory.y()[i] : std::log(trajectory.y()[i]);
    rate[i] = trajectory.slope()[i] / (system.is_logarithm(i) ? 1 : trajectory.y()[i]);
    if (!(rate[i] < 0)) return std::nullopt;
    highest = std::max(highest, depth[i]);
    slowest = std::max(slowest, rate[i]);
    fastest = std::min(fastest, rate[i]);
  }
  field_.set_state(x_);
  for (const std::size_t i : falling) {
    const double lag =
        slowest - rate[i] > kSameRate * -slowest ? (slowest - rate[i]) / (slowest - fastest) : 0;
    field_[i] = std::exp(depth[i] + std::max(kDeepest - highest, 0.0) - kAhead * (1 + lag));
  }
  field_.evaluate();
  for (const std::size_t i : falling) {
    if (system.is_floored(i) && field_[i] == 0) continue;
    const double later = field_.rate(i) / (system.is_logarithm(i) ? 1 : field_[i]);
    if (!(std::abs(later - rate[i]) < 0.1 * -rate[i])) return std::nullopt;
  }
  return slowest;
}

}  // namespace ecosweep::classify
