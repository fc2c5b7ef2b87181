#include "solve/fast/equilibrium/equilibria.hpp"

#include "classify/equilibrium/stability.hpp"
#include "classify/figures.hpp"
#include "solve/fast/equilibrium/shrinking_spiral.hpp"

namespace ecosweep::solve::fast {
namespace {

constexpr double kSameRoot = 1e-7;

}  // namespace

const KnownEquilibrium* EquilibriumFinder::find(Point& point, Values guess, const Values& size) {
  classify::Field& field = work_.field;
  field.settle(point.parameters);
  // Newton's method may have moved a population onto a face where it would grow, so those are put back.
  const std::size_t rounds = 2 + work_.n / 4;
  for (std::size_t round = 0; round < rounds; ++round) {
    ++work_.searches;
    if (!roots_.newton(guess, size)) return nullptr;
    field.set_state(guess);
    field.evaluate();
    bool invaded = false;
    for (std::size_t i = 0; i < work_.n; ++i) {
      if (!work_.system.is_logarithm(i) || guess[i] > 0 || !(field.rate(i) > 0)) continue;
      guess[i] = 0.01 * size[i];
      invaded = true;
    }
    if (invaded) continue;
    for (const KnownEquilibrium& known : point.equilibria) {
      if (known.distance(guess) <= kSameRoot) return &known;
    }
    return &add(point, guess, size);
  }
  return nullptr;
}

int EquilibriumFinder::slowest_state(StateSet among) {
  classify::Field& field = work_.field;
  field.measure();
  int slowest = kNone;
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < work_.n; ++i) {
    const double pace = field.magnitude(i) / (work_.system.is_logarithm(i) ? 1 : std::abs(field[i]));
    if (!contains(among, i) || (slowest != kNone && !(pace < least))) continue;
    slowest = static_cast<int>(i);
    least = std::isnan(pace) ? HUGE_VAL : pace;
  }
  return slowest;
}

const KnownEquilibrium& EquilibriumFinder::add(Point& point, const Values& x, const Values& size) {
  using Kind = classify::Equilibrium::Kind;
  const integrate::System& system = work_.system;
  classify::Field& field = work_.field;
  const std::size_t n = work_.n;
  KnownEquilibrium& known = point.equilibria.emplace_back();
  known.x = x;
  const numerics::Flags none(n);
  classify::Equilibrium judged = classify::equilibrium_at(system, x, size, none);
  known.scale = judged.scale;
  StateSet present = 0;
  for (std::size_t i = 0; i < n; ++i) {
    if (work_.kernels.has_returns && (x[i] > 0 || !system.is_population(i))) present |= only(i);
  }
  if (work_.kernels.has_volterra) {
    field.set_state(x);
    field.linearise();
    Matrix interactions(n);
    Values per_head(n);
    for (std::size_t i = 0; i < n; ++i) {
      per_head[i] = field.rate(i);
      for (std::size_t j = 0; j < n; ++j) interactions(i, j) = field.derivative(i, j);
    }
    // In a small model the lanes reach an ellipsoid sooner than logarithms are taken outside them.
    known.volterra = VolterraZone::around(x, interactions, per_head, work_.kernels.has_returns);
  }

  classify::judge_equilibrium(system, point.parameters, field, none, judged, !known.volterra);
  known.is_neutral = judged.kind == Kind::neutral || judged.is_singular;
  if (judged.kind == Kind::sink && !judged.is_singular) {
    result::Attractor found = classify::to_attractor(system, judged);
    found.stable = true;
    if (found.frequency == 0) known.node_rate = found.exponent;
    known.attractor = result::absorb(point.attractors, std::move(found));
    if (!judged.zone.empty()) {
      point.surroundings.zones.insert(point.surroundings.zones.end(), judged.zone.begin(), judged.zone.end());
      point.attractor_of_zone.push_back(known.attractor);
      work_.renew(point);
    }
  } else {
    known.volterra.reset();
  }

  // In the plane every cycle surrounds an equilibrium that is no saddle.
  field.set_state(x);
  bool is_circled = judged.spirals && known.attractor != kNone && present != 0 &&
                    -judged.growth < kWeakDamping * judged.pace;
  if (work_.kernels.is_planar && present == 3) {
    field.linearise();
    is_circled =
        field.derivative(0, 0) * field.derivative(1, 1) > field.derivative(0, 1) * field.derivative(1, 0);
  }
  if (!is_circled) return known;
  const int state = slowest_state(present);
  known.section = static_cast<int>(point.sections.size());
  point.sections.push_back({state, x[static_cast<std::size_t>(state)], known.scale});
  if (point.section == kNone) point.section = known.section;
  if (judged.spirals && known.attractor != kNone)
    point.fixed_points.push_back(
        focus_on_section(system, known, point.sections.back(), judged.growth / judged.pace));
  return known;
}

}  // namespace ecosweep::solve::fast
