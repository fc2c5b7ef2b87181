#include "classify/equilibrium/search.hpp"

#include "classify/equilibrium/stability.hpp"

namespace ecosweep::classify {
namespace {

// Without a capture zone, a trajectory must come this close, and a vanishing population a thousand times
// closer to zero.
constexpr double kClose = 1e-4;
constexpr double kCloserForZero = 1e3;
// A spiral that is still shrinking at this size has no cycle inside it that the result could resolve.
constexpr double kSmallSpiral = 3e-3;
constexpr double kSameRoot = 1e-8;
// In this many e-foldings, the smallest double would have grown away from a saddle.
constexpr double kFoldingsToLeave = 750;

}  // namespace

void EquilibriumSearch::reset() {
  watched_ = history_.known->equilibrium;
  focus_.reset();
  stay_.reset();
  look_.reset();
  largest_step_ = kInfinity;
}

bool EquilibriumSearch::lacks(std::size_t i) const {
  return history_.trajectory.is_zero(i) && !(history_.trajectory.slope()[i] > 0);
}

// Whether the equilibrium was judged for a trajectory that lacks what this one lacks.
bool EquilibriumSearch::applies(const Equilibrium& equilibrium) const {
  for (std::size_t i = 0; i < n_; ++i) {
    if (equilibrium.lacking[i] != (equilibrium.x[i] == 0 && lacks(i))) return false;
  }
  return true;
}

bool EquilibriumSearch::watch_another() {
  const std::vector<Equilibrium>& equilibria = history_.known->equilibria;
  for (std::size_t index = 0; index < equilibria.size(); ++index) {
    const Equilibrium& equilibrium = equilibria[index];
    if (equilibrium.zone.empty() || std::ranges::count(equilibrium.lacking, true) == 0 ||
        !applies(equilibrium))
      continue;
    watched_ = index;
    return true;
  }
  return false;
}

const double* EquilibriumSearch::zone() const {
  if (!watched_) return nullptr;
  const Equilibrium& equilibrium = history_.known->equilibria[*watched_];
  return !equilibrium.zone.empty() && applies(equilibrium) ? equilibrium.zone.data() : nullptr;
}

void EquilibriumSearch::observe() {
  history_.trajectory.state(view(x_));
  for (std::size_t i = 0; i < n_; ++i) size_[i] = history_.peak_state(i);
}

double EquilibriumSearch::distance(const Equilibrium& equilibrium, const Values& x) const {
  double largest = 0;
  for (std::size_t i = 0; i < n_; ++i) {
    const bool vanishes = history_.system.is_population(i) && equilibrium.x[i] == 0;
    const double scale = history_.system.is_population(i) && !vanishes
                             ? equilibrium.x[i]
                             : size_[i] / (vanishes ? kCloserForZero : 1);
    largest = std::max(largest, std::abs(history_.difference(i, x[i], equilibrium.x[i])) / scale);
  }
  return largest;
}

bool EquilibriumSearch::has_approached(const Equilibrium& equilibrium, double now) const {
  Values start(n_);
  for (std::size_t i = 0; i < n_; ++i) start[i] = history_.system.to_state(i, history_.start[i]);
  return distance(equilibrium, start) > 10 * now;
}

std::optional<Verdict> EquilibriumSearch::capture() {
  const std::vector<Equilibrium>& equilibria = history_.known->equilibria;
  if (equilibria.empty()) return std::nullopt;
  history_.trajectory.state(view(x_));
  for (std::size_t index = 0; index < equilibria.size(); ++index) {
    const Zone& zone = equilibria[index].zone;
    if (!zone.empty() && applies(equilibria[index]) &&
        integrate::in_ellipsoid(history_.system, x_.data(), zone.data(), zone.data() + n_))
      return end_on(index, true);
  }
  return std::nullopt;
}

std::optional<Verdict> EquilibriumSearch::end_watched() {
  // A population may have been lost or released since the stepper was given the zone.
  return watched_ && zone() != nullptr ? std::optional(end_on(*watched_, true)) : std::nullopt;
}

Equilibrium EquilibriumSearch::describe(const Values& root) {
  Equilibrium equilibrium;
  equilibrium.x = root;
  equilibrium.scale = size_;
  equilibrium.lacking.resize(n_);
  Flags lost(n_);
  for (std::size_t i = 0; i < n_; ++i) {
    if (history_.system.is_angle(i)) {
      equilibrium.x[i] = wrap_angle(root[i]);
    } else if (root[i] != 0) {
      equilibrium.scale[i] =
          history_.system.is_population(i) ? root[i] : std::max(std::abs(root[i]), size_[i]);
    }
    equilibrium.lacking[i] = root[i] == 0 && lacks(i);
    lost[i] =
        equilibrium.lacking[i] && history_.trajectory.loss(i) == integrate::Trajectory::Loss::finite_time;
  }
  judge_equilibrium(history_.system, *history_.parameter_point, field_, lost, equilibrium);
  return equilibrium;
}

std::size_t EquilibriumSearch::look_up(const Values& root) {
  std::vector<Equilibrium>& equilibria = history_.known->equilibria;
  for (std::size_t index = 0; index < equilibria.size(); ++index) {
    const auto same_face = [&](std::size_t i) {
      return !history_.system.is_population(i) || (equilibria[index].x[i] == 0) == (root[i] == 0);
    };
    bool same = applies(equilibria[index]);
    for (std::size_t i = 0; i < n_; ++i) same = same && same_face(i);
    if (same && distance(equilibria[index], root) <=
                    kSameRoot + (equilibria[index].is_degenerate ? 0 : equilibria[index].blur))
      return index;
  }
  Equilibrium equilibrium = describe(root);
  if (equilibrium.kind != Equilibrium::Kind::sink && equilibrium.is_degenerate)
    equilibrium.continuum = roots_.in_family(root, size_);
  // Members of a continuum would pile up without end, so each takes the place of the one before.
  const auto member = std::ranges::find_if(equilibria, &Equilibrium::continuum);
  if (equilibrium.continuum && member != equilibria.end()) {
    *member = std::move(equilibrium);
    return static_cast<std::size_t>(member - equilibria.begin());
  }
  equilibria.push_back(std::move(equilibrium));
  return equilibria.size() - 1;
}

result::Attractor EquilibriumSearch::to_attractor(const Equilibrium& equilibrium) const {
  result::Attractor found;
  found.continuum = equilibrium.continuum;
  found.exponent = equilibrium.exponent;
  found.frequency = equilibrium.frequency;
  found.states.reserve(n_);
  for (std::size_t i = 0; i < n_; ++i) {
    const double x = equilibrium.x[i];
    const bool population = history_.system.is_population(i);
    const double resolution =
        (kSameRoot + 10 * equilibrium.blur) * (std::abs(x) + (population ? 0 : 0.01 * equilibrium.scale[i]));
    found.states.push_back({x, x, x, x, resolution, !population || x > 0, history_.system.is_angle(i)});
  }
  found.outcome = history_.equilibrium_outcome(found);
  return found;
}

Verdict EquilibriumSearch::end_on(std::size_t index, bool attracts) {
  KnownAttractors& known = *history_.known;
  Equilibrium& equilibrium = known.equilibria[index];
  reached_.reset();
  if (equilibrium.continuum)
    return history_.arrive(to_attractor(equilibrium), equilibrium.invaders, attracts);
  reached_ = index;
  if (!equilibrium.zone.empty()) known.equilibrium = index;
  if (equilibrium.attractor < 0)
    equilibrium.attractor = result::absorb(known.attractors, to_attractor(equilibrium));
  return history_.arrive(equilibrium.attractor, equilibrium.invaders, attracts);
}

Verdict EquilibriumSearch::end_pinned() {
  observe();
  const std::size_t index = look_up(x_);
  const Equilibrium& equilibrium = history_.known->equilibria[index];
  return end_on(index, equilibrium.kind == Equilibrium::Kind::sink ||
                           (equilibrium.kind == Equilibrium::Kind::neutral && equilibrium.continuum));
}

std::optional<Verdict> EquilibriumSearch::consider(std::size_t index, const Extent& window) {
  Equilibrium& equilibrium = history_.known->equilibria[index];
  const double away = distance(equilibrium, x_);
  if (equilibrium.is_singular) {
    const std::optional<double> rate = equilibrium.kind <= Equilibrium::Kind::neutral && away < kClose
                                           ? steady_decline(equilibrium)
                                           : std::nullopt;
    if (!rate) return std::nullopt;
    equilibrium.exponent = std::fmax(equilibrium.exponent, *rate);
    return end_on(index, true);
  }
  if (equilibrium.spirals && equilibrium.kind != Equilibrium::Kind::passing) focus_ = index;
  if (equilibrium.kind == Equilibrium::Kind::sink) {
    found_sink_ = true;
    watched_ = index;
    const bool captured = equilibrium.zone.empty()
                              ? away < kClose
                              : integrate::in_ellipsoid(history_.system, x_.data(), equilibrium.zone.data(),
                                                        equilibrium.zone.data() + n_);
    // The zone of a stiff sink can be smaller than the error of a step.
    if (captured || away < 0.01 * kClose) return end_on(index, true);
  } else if (equilibrium.kind == Equilibrium::Kind::neutral) {
    if (away < kClose &&
        ((equilibrium.continuum && !equilibrium.spirals) || has_approached(equilibrium, away)))
      return end_neutral(index);
  } else if (equilibrium.kind == Equilibrium::Kind::saddle && away < 10 * kClose) {
    largest_step_ = 1 / equilibrium.pace;
    bool stayed = stay_ && stay_->equilibrium == index && !equilibrium.is_invaded;
    for (std::size_t i = 0; i < n_; ++i)
      stayed = stayed && (equilibrium.x[i] == 0 && history_.system.is_population(i)
                              ? true
                              : window.range(i) < 10 * kClose * history_.unit(i, window));
    if (!stayed) stay_ = Stay{index, history_.trajectory.elapsed() + kFoldingsToLeave / equilibrium.growth};
    if (stayed && stay_ && history_.trajectory.elapsed() > stay_->until) return end_on(index, false);
  }
  return std::nullopt;
}

std::optional<Verdict> EquilibriumSearch::try_from(Values guess, const Extent& window) {
  if (!roots_.newton(guess, size_)) return std::nullopt;
  // Newton's method may have moved a population onto a face where it would grow, so those are put back.
  for (std::size_t round = 0;; ++round) {
    const std::size_t index = look_up(guess);
    if (auto verdict = consider(index, window)) return verdict;
    if (history_.known->equilibria[index].kind != Equilibrium::Kind::passing || n_ < 3 || round == 2)
      return std::nullopt;
    field_.set_state(guess);
    field_.evaluate();
    for (std::size_t i = 0; i < n_; ++i) {
      if (history_.system.is_logarithm(i) && guess[i] == 0 && !lacks(i) && field_.rate(i) > 0)
        guess[i] = std::max(x_[i], kFadingShare * size_[i]);
    }
    if (!roots_.newton(guess, size_)) return std::nullopt;
  }
}

std::optional<Verdict> EquilibriumSearch::search(const Extent& window, const Values& window_start) {
  observe();
  found_sink_ = false;
  largest_step_ = kInfinity;
  const std::span<const double> y = history_.trajectory.y();
  Values without_fading = x_;
  Values without_falling = x_;
  Values middle = x_;
  bool still = true;
  for (std::size_t i = 0; i < n_; ++i) {
    const bool falls = history_.system.is_population(i) && y[i] < window_start[i];
    const bool level = window.range(i) < 0.01 * history_.unit(i, window);
    if ((falls && !level && history_.is_rare(i, y[i], kFadingShare)) || history_.trajectory.is_magnified(i))
      without_fading[i] = without_falling[i] = 0;
    if (falls && y[i] == window.low[i]) without_falling[i] = 0;
    if (without_fading[i] != 0 || !history_.system.is_population(i))
      still = still && window.range(i) < 0.05 * history_.unit(i, window);
    middle[i] =
        (history_.system.to_state(i, window.low[i]) + history_.system.to_state(i, window.high[i])) / 2;
  }
  if (auto verdict = try_from(without_fading, window)) return verdict;
  if (!found_sink_ && without_falling != without_fading) {
    if (auto verdict = try_from(without_falling, window)) return verdict;
  }
  if (found_sink_ && !still) return std::nullopt;
  if (!still) return focus_ || n_ < 2 ? std::nullopt : try_from(middle, window);
  // Newton's method runs along a continuum instead of onto it.
  if (!roots_.project(without_fading, size_)) return std::nullopt;
  return consider(look_up(without_fading), window);
}

std::optional<Verdict> EquilibriumSearch::end_spiral(const Extent& extent) {
  if (!focus_) return std::nullopt;
  const Equilibrium& equilibrium = history_.known->equilibria[*focus_];
  if (equilibrium.kind > Equilibrium::Kind::neutral || !applies(equilibrium)) return std::nullopt;
  observe();
  const double away = distance(equilibrium, x_);
  for (std::size_t i = 0; i < n_; ++i) {
    const bool vanishes = history_.system.is_population(i) && equilibrium.x[i] == 0;
    if (!vanishes &&
        extent.range(i) >
            2 * kSmallSpiral * (history_.system.is_population(i) ? history_.unit(i, extent) : size_[i]))
      return std::nullopt;
  }
  if (away > kSmallSpiral) return std::nullopt;
  return end_on(*focus_, true);
}

}  // namespace ecosweep::classify
