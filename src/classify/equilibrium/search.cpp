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

void RestSearch::reset() {
  watched_ = voyage_.atlas->rest;
  focus_.reset();
  stay_.reset();
  look_.reset();
  largest_step_ = kInfinity;
}

bool RestSearch::lacks(std::size_t i) const {
  return voyage_.flight.is_zero(i) && !(voyage_.flight.slope()[i] > 0);
}

// Whether the rest was judged for a trajectory that lacks what this one lacks.
bool RestSearch::applies(const Rest& rest) const {
  for (std::size_t i = 0; i < n_; ++i) {
    if (rest.lacking[i] != (rest.x[i] == 0 && lacks(i))) return false;
  }
  return true;
}

bool RestSearch::watch_another() {
  const std::vector<Rest>& rests = voyage_.atlas->rests;
  for (std::size_t index = 0; index < rests.size(); ++index) {
    const Rest& rest = rests[index];
    if (rest.zone.empty() || std::ranges::count(rest.lacking, true) == 0 || !applies(rest)) continue;
    watched_ = index;
    return true;
  }
  return false;
}

const double* RestSearch::zone() const {
  if (!watched_) return nullptr;
  const Rest& rest = voyage_.atlas->rests[*watched_];
  return !rest.zone.empty() && applies(rest) ? rest.zone.data() : nullptr;
}

void RestSearch::observe() {
  voyage_.flight.state(view(x_));
  for (std::size_t i = 0; i < n_; ++i) size_[i] = voyage_.peak_state(i);
}

double RestSearch::distance(const Rest& rest, const Values& x) const {
  double largest = 0;
  for (std::size_t i = 0; i < n_; ++i) {
    const bool vanishes = voyage_.system.is_population(i) && rest.x[i] == 0;
    const double scale =
        voyage_.system.is_population(i) && !vanishes ? rest.x[i] : size_[i] / (vanishes ? kCloserForZero : 1);
    largest = std::max(largest, std::abs(voyage_.difference(i, x[i], rest.x[i])) / scale);
  }
  return largest;
}

bool RestSearch::has_approached(const Rest& rest, double now) const {
  Values start(n_);
  for (std::size_t i = 0; i < n_; ++i) start[i] = voyage_.system.to_state(i, voyage_.start[i]);
  return distance(rest, start) > 10 * now;
}

std::optional<Verdict> RestSearch::capture() {
  const std::vector<Rest>& rests = voyage_.atlas->rests;
  if (rests.empty()) return std::nullopt;
  voyage_.flight.state(view(x_));
  for (std::size_t index = 0; index < rests.size(); ++index) {
    const Zone& zone = rests[index].zone;
    if (!zone.empty() && applies(rests[index]) &&
        integrate::in_ellipsoid(voyage_.system, x_.data(), zone.data(), zone.data() + n_))
      return end_on(index, true);
  }
  return std::nullopt;
}

std::optional<Verdict> RestSearch::end_watched() {
  // A population may have been lost or released since the stepper was given the zone.
  return watched_ && zone() != nullptr ? std::optional(end_on(*watched_, true)) : std::nullopt;
}

Rest RestSearch::describe(const Values& root) {
  Rest rest;
  rest.x = root;
  rest.scale = size_;
  rest.lacking.resize(n_);
  Flags lost(n_);
  for (std::size_t i = 0; i < n_; ++i) {
    if (voyage_.system.is_angle(i)) {
      rest.x[i] = wrap_angle(root[i]);
    } else if (root[i] != 0) {
      rest.scale[i] = voyage_.system.is_population(i) ? root[i] : std::max(std::abs(root[i]), size_[i]);
    }
    rest.lacking[i] = root[i] == 0 && lacks(i);
    lost[i] = rest.lacking[i] && voyage_.flight.loss(i) == integrate::Flight::Loss::finite_time;
  }
  judge_rest(voyage_.system, *voyage_.environment, field_, lost, rest);
  return rest;
}

std::size_t RestSearch::look_up(const Values& root) {
  std::vector<Rest>& rests = voyage_.atlas->rests;
  for (std::size_t index = 0; index < rests.size(); ++index) {
    const auto same_face = [&](std::size_t i) {
      return !voyage_.system.is_population(i) || (rests[index].x[i] == 0) == (root[i] == 0);
    };
    bool same = applies(rests[index]);
    for (std::size_t i = 0; i < n_; ++i) same = same && same_face(i);
    if (same &&
        distance(rests[index], root) <= kSameRoot + (rests[index].is_degenerate ? 0 : rests[index].blur))
      return index;
  }
  Rest rest = describe(root);
  if (rest.kind != Rest::Kind::sink && rest.is_degenerate) rest.continuum = roots_.in_family(root, size_);
  // Members of a continuum would pile up without end, so each takes the place of the one before.
  const auto member = std::ranges::find_if(rests, &Rest::continuum);
  if (rest.continuum && member != rests.end()) {
    *member = std::move(rest);
    return static_cast<std::size_t>(member - rests.begin());
  }
  rests.push_back(std::move(rest));
  return rests.size() - 1;
}

result::Attractor RestSearch::to_attractor(const Rest& rest) const {
  result::Attractor found;
  found.continuum = rest.continuum;
  found.exponent = rest.exponent;
  found.frequency = rest.frequency;
  found.states.reserve(n_);
  for (std::size_t i = 0; i < n_; ++i) {
    const double x = rest.x[i];
    const bool population = voyage_.system.is_population(i);
    const double resolution =
        (kSameRoot + 10 * rest.blur) * (std::abs(x) + (population ? 0 : 0.01 * rest.scale[i]));
    found.states.push_back({x, x, x, x, resolution, !population || x > 0, voyage_.system.is_angle(i)});
  }
  found.outcome = voyage_.resting_outcome(found);
  return found;
}

Verdict RestSearch::end_on(std::size_t index, bool attracts) {
  Atlas& atlas = *voyage_.atlas;
  Rest& rest = atlas.rests[index];
  reached_.reset();
  if (rest.continuum) return voyage_.arrive(to_attractor(rest), rest.invaders, attracts);
  reached_ = index;
  if (!rest.zone.empty()) atlas.rest = index;
  if (rest.attractor < 0) rest.attractor = result::absorb(atlas.attractors, to_attractor(rest));
  return voyage_.arrive(rest.attractor, rest.invaders, attracts);
}

Verdict RestSearch::end_pinned() {
  observe();
  const std::size_t index = look_up(x_);
  const Rest& rest = voyage_.atlas->rests[index];
  return end_on(index, rest.kind == Rest::Kind::sink || (rest.kind == Rest::Kind::neutral && rest.continuum));
}

std::optional<Verdict> RestSearch::consider(std::size_t index, const Extent& window) {
  Rest& rest = voyage_.atlas->rests[index];
  const double away = distance(rest, x_);
  if (rest.is_singular) {
    const std::optional<double> rate =
        rest.kind <= Rest::Kind::neutral && away < kClose ? steady_decline(rest) : std::nullopt;
    if (!rate) return std::nullopt;
    rest.exponent = std::fmax(rest.exponent, *rate);
    return end_on(index, true);
  }
  if (rest.spirals && rest.kind != Rest::Kind::passing) focus_ = index;
  if (rest.kind == Rest::Kind::sink) {
    found_sink_ = true;
    watched_ = index;
    const bool captured =
        rest.zone.empty()
            ? away < kClose
            : integrate::in_ellipsoid(voyage_.system, x_.data(), rest.zone.data(), rest.zone.data() + n_);
    // The zone of a stiff sink can be smaller than the error of a step.
    if (captured || away < 0.01 * kClose) return end_on(index, true);
  } else if (rest.kind == Rest::Kind::neutral) {
    if (away < kClose && ((rest.continuum && !rest.spirals) || has_approached(rest, away)))
      return end_neutral(index);
  } else if (rest.kind == Rest::Kind::saddle && away < 10 * kClose) {
    largest_step_ = 1 / rest.pace;
    bool stayed = stay_ && stay_->rest == index && !rest.is_invaded;
    for (std::size_t i = 0; i < n_; ++i)
      stayed = stayed && (rest.x[i] == 0 && voyage_.system.is_population(i)
                              ? true
                              : window.range(i) < 10 * kClose * voyage_.unit(i, window));
    if (!stayed) stay_ = Stay{index, voyage_.flight.elapsed() + kFoldingsToLeave / rest.growth};
    if (stayed && stay_ && voyage_.flight.elapsed() > stay_->until) return end_on(index, false);
  }
  return std::nullopt;
}

std::optional<Verdict> RestSearch::try_from(Values guess, const Extent& window) {
  if (!roots_.newton(guess, size_)) return std::nullopt;
  // Newton's method may have moved a population onto a face where it would grow, so those are put back.
  for (std::size_t round = 0;; ++round) {
    const std::size_t index = look_up(guess);
    if (auto verdict = consider(index, window)) return verdict;
    if (voyage_.atlas->rests[index].kind != Rest::Kind::passing || n_ < 3 || round == 2) return std::nullopt;
    field_.set_state(guess);
    field_.evaluate();
    for (std::size_t i = 0; i < n_; ++i) {
      if (voyage_.system.is_logarithm(i) && guess[i] == 0 && !lacks(i) && field_.rate(i) > 0)
        guess[i] = std::max(x_[i], kFadingShare * size_[i]);
    }
    if (!roots_.newton(guess, size_)) return std::nullopt;
  }
}

std::optional<Verdict> RestSearch::search(const Extent& window, const Values& window_start) {
  observe();
  found_sink_ = false;
  largest_step_ = kInfinity;
  const std::span<const double> y = voyage_.flight.y();
  Values without_fading = x_;
  Values without_falling = x_;
  Values middle = x_;
  bool still = true;
  for (std::size_t i = 0; i < n_; ++i) {
    const bool falls = voyage_.system.is_population(i) && y[i] < window_start[i];
    const bool level = window.range(i) < 0.01 * voyage_.unit(i, window);
    if ((falls && !level && voyage_.is_rare(i, y[i], kFadingShare)) || voyage_.flight.is_magnified(i))
      without_fading[i] = without_falling[i] = 0;
    if (falls && y[i] == window.low[i]) without_falling[i] = 0;
    if (without_fading[i] != 0 || !voyage_.system.is_population(i))
      still = still && window.range(i) < 0.05 * voyage_.unit(i, window);
    middle[i] = (voyage_.system.to_state(i, window.low[i]) + voyage_.system.to_state(i, window.high[i])) / 2;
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

std::optional<Verdict> RestSearch::end_spiral(const Extent& extent) {
  if (!focus_) return std::nullopt;
  const Rest& rest = voyage_.atlas->rests[*focus_];
  if (rest.kind > Rest::Kind::neutral || !applies(rest)) return std::nullopt;
  observe();
  const double away = distance(rest, x_);
  for (std::size_t i = 0; i < n_; ++i) {
    const bool vanishes = voyage_.system.is_population(i) && rest.x[i] == 0;
    if (!vanishes &&
        extent.range(i) >
            2 * kSmallSpiral * (voyage_.system.is_population(i) ? voyage_.unit(i, extent) : size_[i]))
      return std::nullopt;
  }
  if (away > kSmallSpiral) return std::nullopt;
  return end_on(*focus_, true);
}

}  // namespace ecosweep::classify
