#include "classify/figures.hpp"

#include "classify/thresholds.hpp"

namespace ecosweep::classify {

Outcome equilibrium_outcome(const integrate::System& system, const result::Attractor& attractor) {
  std::size_t populations = 0;
  std::size_t survivors = 0;
  for (std::size_t i = 0; i < system.size(); ++i) {
    if (!system.is_population(i) || system.model().states[i].is_remainder) continue;
    ++populations;
    survivors += attractor.states[i].survives ? 1 : 0;
  }
  if (populations == 0) return Outcome::equilibrium;
  if (survivors == 0) return Outcome::extinction;
  return survivors == populations ? Outcome::coexistence : Outcome::partial_extinction;
}

Equilibrium equilibrium_at(const integrate::System& system, const Values& root, const Values& size,
                           const Flags& lacking) {
  Equilibrium equilibrium;
  equilibrium.x = root;
  equilibrium.scale = size;
  equilibrium.lacking = lacking;
  for (std::size_t i = 0; i < system.size(); ++i) {
    if (system.is_angle(i)) {
      equilibrium.x[i] = wrap_angle(root[i]);
    } else if (root[i] != 0) {
      equilibrium.scale[i] = system.is_population(i) ? root[i] : std::max(std::abs(root[i]), size[i]);
    }
  }
  return equilibrium;
}

result::Attractor to_attractor(const integrate::System& system, const Equilibrium& equilibrium) {
  constexpr double kBlursApart = 10;
  result::Attractor found;
  found.continuum = equilibrium.continuum;
  found.exponent = equilibrium.exponent;
  found.frequency = equilibrium.frequency;
  found.states.reserve(system.size());
  for (std::size_t i = 0; i < system.size(); ++i) {
    const double x = equilibrium.x[i];
    const bool population = system.is_population(i);
    const double resolution = (thresholds::kSameRoot + kBlursApart * equilibrium.blur) *
                              (std::abs(x) + (population ? 0 : kLeastShareOfPeak * equilibrium.scale[i]));
    found.states.push_back({x, x, x, x, resolution, !population || x > 0, system.is_angle(i)});
  }
  found.outcome = equilibrium_outcome(system, found);
  return found;
}

result::StateFigures orbit_figures(const integrate::System& system, std::size_t i,
                                   result::StateFigures measured, double share, double unit) {
  constexpr double kAccuracy = 3e-4;  // Of extremes and means that are interpolated between steps.
  constexpr double kNearlyATurn = kTurn - 0.01;
  const double range = measured.max - measured.min;
  measured.mean = std::clamp(measured.mean, measured.min, measured.max);
  measured.resolution = share * range + kAccuracy * (system.is_population(i) ? measured.max : 0.1 * unit);
  measured.is_angle = system.is_angle(i);
  if (!measured.is_angle) return measured;
  for (double* figure : {&measured.min, &measured.mean, &measured.max, &measured.point})
    *figure = wrap_angle(*figure);
  if (range <= kNearlyATurn) return measured;
  return {-kTurn / 2, result::kNoFigure, std::nextafter(kTurn / 2, 0), measured.point, kAccuracy, true, true};
}

}  // namespace ecosweep::classify
