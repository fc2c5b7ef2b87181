#include "classify/equilibrium/search.hpp"

#include "classify/aperiodic/rules.hpp"
#include "classify/equilibrium/stability.hpp"
#include "classify/figures.hpp"

namespace ecosweep::classify {

void EquilibriumSearch::reset() {
  watched_ = history_.known->last_equilibrium();
  focus_.reset();
  neutral_.reset();
  stuck_.clear();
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
  const std::vector<Equilibrium>& equilibria = history_.known->equilibria();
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
  const Equilibrium& equilibrium = history_.known->equilibria()[*watched_];
  return !equilibrium.zone.empty() && applies(equilibrium) ? equilibrium.zone.data() : nullptr;
}

void EquilibriumSearch::observe() {
  history_.trajectory.state(view(x_));
  for (std::size_t i = 0; i < n_; ++i) size_[i] = history_.peak_state(i);
}

Ending EquilibriumSearch::capture() {
  const std::vector<Equilibrium>& equilibria = history_.known->equilibria();
  if (equilibria.empty()) return std::nullopt;
  history_.trajectory.state(view(x_));
  for (std::size_t index = 0; index < equilibria.size(); ++index) {
    const Equilibrium& equilibrium = equilibria[index];
    if (equilibrium.zone.empty() || !applies(equilibrium)) continue;
    const double in_zone = rules::distance_in_zone(history_.system, equilibrium, x_);
    if (in_zone < 1) return end_on(rules::stable_equilibrium(equilibrium, in_zone), index);
  }
  return std::nullopt;
}

Ending EquilibriumSearch::end_watched() {
  // A population may have been lost or released since the stepper was given the zone.
  if (!watched_ || zone() == nullptr) return std::nullopt;
  const Equilibrium& equilibrium = history_.known->equilibria()[*watched_];
  double in_zone = 0;  // The stepper has tested it, so only the evidence needs its value.
  if (history_.evidence != nullptr) {
    history_.trajectory.state(view(x_));
    in_zone = rules::distance_in_zone(history_.system, equilibrium, x_);
  }
  return end_on(rules::stable_equilibrium(equilibrium, in_zone), *watched_);
}

// Newton's method on the state in the field, with one population held. On a line of equilibria it stays put.
void EquilibriumSearch::settle_others(std::size_t held) {
  constexpr int kIterations = 3;
  Indices others;
  for (std::size_t j = 0; j < n_; ++j) {
    if (j != held && (!history_.system.is_population(j) || field_[j] > 0)) others.push_back(j);
  }
  const std::size_t count = others.size();
  Matrix jacobian(count);
  Values step(count);
  numerics::Lu lu;
  for (int iteration = 0; iteration < kIterations && count > 0; ++iteration) {
    field_.linearise();
    for (std::size_t row = 0; row < count; ++row) {
      step[row] = -field_.rate(others[row]);
      for (std::size_t column = 0; column < count; ++column)
        jacobian(row, column) = field_.derivative(others[row], others[column]);
    }
    if (lu.factor(jacobian.data(), count) == 0) return;
    lu.solve(step.data());
    for (std::size_t row = 0; row < count; ++row) {
      if (!(std::abs(step[row]) < kFadingShare * size_[others[row]])) return;
    }
    for (std::size_t row = 0; row < count; ++row) field_[others[row]] += step[row];
  }
}

// Where the growth per head of an absent population is 0 or 0/0, that of a trace decides. One that does not
// fall back is not drawn to the equilibrium.
void EquilibriumSearch::probe_absent(Equilibrium& equilibrium, const Flags& lost) {
  constexpr double kTraceShare = 1e-5;
  const integrate::System& system = history_.system;
  for (std::size_t i = 0; i < n_; ++i) {
    if (!equilibrium.lacking[i] || lost[i] || !system.is_logarithm(i) ||
        system.model().states[i].is_remainder)
      continue;
    field_.set_state(equilibrium.x);
    field_.evaluate();
    field_.measure();
    const bool undefined = std::isnan(field_.rate(i));
    if (!undefined && !field_.is_rounding(i)) continue;
    field_[i] = kTraceShare * equilibrium.scale[i];
    if (!undefined) settle_others(i);
    field_.evaluate();
    field_.measure();
    equilibrium.invaders[i] = field_.rate(i) > 0 || field_.is_rounding(i);
    if (undefined) equilibrium.exponent = std::fmax(equilibrium.exponent, field_.rate(i));
  }
}

// A population that is not a logarithm costs steps for each e-folding that it falls. Far under the smallest
// double, on the way to an equilibrium that it cannot invade, it is removed.
void EquilibriumSearch::drop_negligible(const Approach& near) {
  const integrate::Trajectory& trajectory = history_.trajectory;
  Indices negligible;
  for (std::size_t i = 0; history_.system.has_floors() && i < n_; ++i) {
    if (!trajectory.is_magnified(i)) continue;
    if (!near.vanishes(i) || !trajectory.is_magnified(i, 2) || !(trajectory.slope()[i] < 0)) return;
    negligible.push_back(i);
  }
  history_.remove(negligible);
}

bool EquilibriumSearch::finds_end() {
  observe();
  Values root = x_;
  if (!roots_.newton(root, size_)) return false;
  const Equilibrium& equilibrium = history_.known->equilibria()[look_up(root)];
  return equilibrium.kind <= Equilibrium::Kind::neutral && !equilibrium.continuum;
}

std::size_t EquilibriumSearch::look_up(const Values& root) {
  const integrate::System& system = history_.system;
  for (std::size_t index = 0; index < history_.known->equilibria().size(); ++index) {
    const Approach known = approach(index);
    bool same = applies(known.equilibrium);
    for (std::size_t i = 0; i < n_; ++i)
      same = same && known.vanishes(i) == (system.is_population(i) && root[i] == 0);
    const double blur = known.equilibrium.is_degenerate ? 0 : known.equilibrium.blur;
    if (same && known.distance_of(view(root)) <= thresholds::kSameRoot + blur) return index;
  }
  Flags lacking(n_);
  Flags lost(n_);
  for (std::size_t i = 0; i < n_; ++i) {
    lacking[i] = root[i] == 0 && lacks(i);
    lost[i] = lacking[i] && history_.trajectory.loss(i) == Loss::finite_time;
  }
  Equilibrium equilibrium = equilibrium_at(system, root, size_, lacking);
  judge_equilibrium(system, *history_.parameter_point, field_, lost, equilibrium);
  probe_absent(equilibrium, lost);
  if (equilibrium.kind != Equilibrium::Kind::sink && equilibrium.is_degenerate)
    equilibrium.continuum = roots_.in_family(root, size_);
  return history_.known->remember(std::move(equilibrium));
}

// `exponent` is one that the linearisation could not show.
Verdict EquilibriumSearch::end_on(const Finding& finding, std::size_t index, bool attracts, double exponent) {
  KnownAttractors& known = *history_.known;
  const Equilibrium& equilibrium = known.equilibria()[index];
  std::int32_t attractor = equilibrium.attractor;
  reached_.reset();
  if (attractor < 0) {
    result::Attractor found = to_attractor(history_.system, equilibrium);
    if (equilibrium.is_singular && !history_.trajectory.pinned())
      found.exponent = std::fmax(found.exponent, exponent);
    if (equilibrium.continuum)
      return history_.arrive(finding, std::move(found), equilibrium.invaders, attracts);
    attractor = known.add(std::move(found));
  }
  reached_ = index;
  known.served(index, attractor);
  return history_.arrive(finding, attractor, equilibrium.invaders, attracts);
}

Verdict EquilibriumSearch::end_pinned() {
  observe();
  const std::size_t index = look_up(x_);
  const Equilibrium& equilibrium = history_.known->equilibria()[index];
  return end_on(
      rules::start_at_equilibrium(approach(index)), index,
      equilibrium.kind == Equilibrium::Kind::sink ||
          (equilibrium.kind == Equilibrium::Kind::neutral &&
           (equilibrium.continuum ||
            is_stable_though_neutral(history_.system, *history_.parameter_point, field_, equilibrium))));
}

Ending EquilibriumSearch::consider(std::size_t index, const Extent& window) {
  const Equilibrium& equilibrium = history_.known->equilibria()[index];
  if (equilibrium.kind == Equilibrium::Kind::passing) return std::nullopt;
  if (equilibrium.is_singular) {
    if (equilibrium.kind == Equilibrium::Kind::saddle) return std::nullopt;
    double exponent = 0;
    const Finding finding = rules::steady_decline(approach(index), field_, exponent);
    return history_.accepts(finding) ? Ending(end_on(finding, index, true, exponent)) : std::nullopt;
  }
  if (equilibrium.spirals) focus_ = index;
  if (equilibrium.kind == Equilibrium::Kind::saddle) return consider_saddle(index, window);
  drop_negligible(approach(index));
  if (equilibrium.kind == Equilibrium::Kind::neutral) return consider_neutral(index);
  found_sink_ = true;
  watched_ = index;
  const Finding finding = rules::stable_equilibrium(approach(index));
  return history_.accepts(finding) ? Ending(end_on(finding, index)) : std::nullopt;
}

Ending EquilibriumSearch::consider_saddle(std::size_t index, const Extent& window) {
  const Approach near = approach(index);
  const double now = history_.trajectory.elapsed();
  double time_near = 0;
  if (near.distance() < thresholds::saddle::kNear) {
    largest_step_ = 1 / near.equilibrium.pace;
    if (stay_ && stay_->equilibrium == index && rules::stays_near_saddle(near, window)) {
      time_near = now - stay_->since;
    } else {
      stay_ = Stay{index, now};
    }
  }
  const Finding finding = rules::saddle(near, time_near);
  return history_.accepts(finding) ? end_stuck(finding, index) : std::nullopt;
}

Ending EquilibriumSearch::end_stuck(const Finding& finding, std::size_t index) {
  using namespace thresholds::saddle;
  const integrate::System& system = history_.system;
  const Approach near = approach(index);
  double strayed = 0;
  for (std::size_t i = 0; !stuck_.empty() && i < n_; ++i) {
    strayed = std::max(strayed, since_nudge_.range(i) / size_[i]);
  }
  if (!stuck_.empty() && stuck_.back() == index && strayed < kStrayed) return end_on(finding, index, false);
  if (std::ranges::count(stuck_, index) > 0) {
    result::Attractor found;
    found.outcome = Outcome::heteroclinic;
    for (std::size_t i = 0; i < n_; ++i) {
      const double high = since_first_nudge_.high[i];
      found.states.push_back({since_first_nudge_.low[i], result::kNoFigure, high, x_[i], 0,
                              !system.is_population(i) || high > kFadingShare * size_[i],
                              system.is_angle(i)});
    }
    reached_.reset();
    return history_.arrive(rules::saddle_loop(stuck_.size(), strayed), std::move(found),
                           near.equilibrium.invaders);
  }
  Values y(history_.trajectory.y().begin(), history_.trajectory.y().end());
  for (std::size_t i = 0; i < n_; ++i) {
    const double start = system.to_coordinate(i, history_.trajectory.start()[i]);
    if (!near.vanishes(i)) y[i] += kNudge * history_.difference(i, start, y[i]);
  }
  history_.trajectory.move_to(view(y));
  since_nudge_.reset(x_);
  if (stuck_.empty()) since_first_nudge_ = since_nudge_;
  stuck_.push_back(index);
  stay_.reset();
  return std::nullopt;
}

Ending EquilibriumSearch::consider_neutral(std::size_t index) {
  neutral_ = index;
  const Approach near = approach(index);
  const Finding finding =
      near.equilibrium.continuum ? rules::line_of_equilibria(near) : rules::zero_eigenvalue(near);
  if (!history_.accepts(finding)) return std::nullopt;
  const rules::FateOnLine fate = rules::fate_on_line(near, roots_, look_);
  look_ = fate.look;
  if (!fate.is_known) return std::nullopt;
  Values root = near.equilibrium.x;
  if (!fate.stopped.empty()) {
    for (const std::size_t i : fate.stopped) root[i] = size_[i] = x_[i];
    if (!roots_.project(root, size_)) return std::nullopt;
    index = look_up(root);
    if (history_.known->equilibria()[index].kind > Equilibrium::Kind::neutral) return std::nullopt;
    return end_on(finding, index);
  }

  using thresholds::zero_eigenvalue::kLostInRounding;
  Equilibrium limit = near.equilibrium;
  for (std::size_t i = 0; i < n_; ++i) {
    if (!history_.system.is_population(i) || root[i] > kLostInRounding * size_[i]) continue;
    root[i] *= kLostInRounding;
    limit.x[i] = 0;
  }
  if (limit.x == near.equilibrium.x || !roots_.is_equilibrium(root)) return end_on(finding, index);
  limit.continuum = false;
  reached_.reset();
  return history_.arrive(finding, to_attractor(history_.system, limit), limit.invaders);
}

Ending EquilibriumSearch::try_from(Values guess, const Extent& window) {
  if (!roots_.newton(guess, size_)) return std::nullopt;
  // Newton's method may have moved a population onto a face where it would grow, so those are put back.
  for (std::size_t round = 0;; ++round) {
    const std::size_t index = look_up(guess);
    if (Ending verdict = consider(index, window)) return verdict;
    if (history_.known->equilibria()[index].kind != Equilibrium::Kind::passing || n_ < 3 || round == 2)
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

Ending EquilibriumSearch::search(const Extent& window, const Values& window_start) {
  // Ranges over the window, in units, under which a population has levelled off and a state is still.
  constexpr double kLevel = 0.01;
  constexpr double kStill = 0.05;
  observe();
  found_sink_ = false;
  if (!stuck_.empty()) {
    Extent states = window;
    for (std::size_t i = 0; i < n_; ++i) {
      states.low[i] = history_.to_state(i, window.low[i]);
      states.high[i] = history_.to_state(i, window.high[i]);
    }
    since_nudge_.include(states);
    since_first_nudge_.include(states);
  }
  largest_step_ = kInfinity;
  const Values y = history_.position();
  Values without_fading = x_;
  Values without_falling = x_;
  Values middle = x_;
  bool still = true;
  for (std::size_t i = 0; i < n_; ++i) {
    const bool falls = history_.system.is_population(i) && y[i] < window_start[i];
    const bool level = window.range(i) < kLevel * history_.unit(i, window);
    if ((falls && !level && history_.is_rare(i, y[i], kFadingShare)) || history_.trajectory.is_magnified(i))
      without_fading[i] = without_falling[i] = 0;
    if (falls && y[i] == window.low[i]) without_falling[i] = 0;
    if (without_fading[i] != 0 || !history_.system.is_population(i))
      still = still && window.range(i) < kStill * history_.unit(i, window);
    middle[i] = (history_.to_state(i, window.low[i]) + history_.to_state(i, window.high[i])) / 2;
  }
  if (Ending verdict = try_from(without_fading, window)) return verdict;
  if (!found_sink_ && without_falling != without_fading) {
    if (Ending verdict = try_from(without_falling, window)) return verdict;
  }
  if (found_sink_ && !still) return std::nullopt;
  if (!still) return focus_ || n_ < 2 ? std::nullopt : try_from(middle, window);
  // Newton's method runs along a continuum instead of onto it.
  if (!roots_.project(without_fading, size_)) return std::nullopt;
  return consider(look_up(without_fading), window);
}

Ending EquilibriumSearch::end_spiral(const Extent& loop, double shrinkage, bool seems_closed) {
  // Loops also go round an equilibrium whose linear terms vanish.
  const std::optional<std::size_t> centre = focus_ || !seems_closed ? focus_ : neutral_;
  if (!centre) return std::nullopt;
  const Equilibrium& equilibrium = history_.known->equilibria()[*centre];
  if (equilibrium.kind > Equilibrium::Kind::neutral || !applies(equilibrium)) return std::nullopt;
  observe();
  const Finding finding = rules::weak_focus(approach(*centre), loop, shrinkage, seems_closed);
  return history_.accepts(finding) ? Ending(end_on(finding, *centre)) : std::nullopt;
}

}  // namespace ecosweep::classify
