#include "result/attractor.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace ecosweep::result {
namespace {

// Periods are measured to about 1e-4, and those of distinct cycles with equal extremes differ by a whole
// factor.
constexpr double kPeriodResolution = 0.01;

bool figures_agree(const StateFigures& a, const StateFigures& b) {
  const double allowed = std::max(a.resolution, b.resolution);
  const auto close = [&](double x, double y, double slack) {
    if (std::isnan(x) || std::isnan(y)) return std::isnan(x) == std::isnan(y);
    return std::abs(a.is_angle ? std::remainder(x - y, 2 * std::numbers::pi) : x - y) <= slack * allowed;
  };
  constexpr double kSlackOfExtremes = 3;  // A sample finds extremes less surely than means.
  return close(a.min, b.min, kSlackOfExtremes) && close(a.mean, b.mean, 1) &&
         close(a.max, b.max, kSlackOfExtremes);
}

void merge(Attractor& into, const Attractor& found) {
  const auto total = static_cast<double>(into.starts + found.starts);
  const double share = total > 0 ? static_cast<double>(found.starts) / total : 0;
  const bool family = into.continuum || found.continuum;
  for (std::size_t i = 0; i < into.states.size(); ++i) {
    StateFigures& state = into.states[i];
    const StateFigures& other = found.states[i];
    state.survives = state.survives || other.survives;
    if (!family && into.outcome != Outcome::heteroclinic && into.outcome != Outcome::unbounded) continue;
    // An unbounded end has figures, all zero, only for a population that is lost on every trajectory.
    const bool blank = into.outcome == Outcome::unbounded && state.survives;
    state.min = blank ? kNoFigure : std::fmin(state.min, other.min);
    state.max = blank ? kNoFigure : std::fmax(state.max, other.max);
    state.mean = blank ? kNoFigure : state.mean + share * (other.mean - state.mean);
  }
  if (family) {
    into.period += share * (found.period - into.period);
    into.frequency += share * (found.frequency - into.frequency);
    into.exponent = std::min(into.exponent, found.exponent);
  }
  into.continuum = family;
  into.family = std::max(into.family, found.family);
  into.stable = into.stable || found.stable;
  if (found.starts > 0)
    into.first_start = into.starts > 0 ? std::min(into.first_start, found.first_start) : found.first_start;
  into.starts += found.starts;
}

bool comes_before(const Attractor& a, const Attractor& b) {
  if (a.stable != b.stable) return a.stable;
  if (a.outcome != b.outcome) return a.outcome < b.outcome;
  for (std::size_t i = 0; i < a.states.size(); ++i) {
    const double x = a.states[i].mean;
    const double y = b.states[i].mean;
    if (std::isnan(x) != std::isnan(y)) return std::isnan(y);
    if (x < y || y < x) return x < y;
  }
  return a.first_start < b.first_start;
}

}  // namespace

bool same_attractor(const Attractor& a, const Attractor& b) {
  if (a.outcome != b.outcome) return false;
  if (a.outcome == Outcome::unbounded) return true;
  if (!std::ranges::equal(a.states, b.states, {}, &StateFigures::survives, &StateFigures::survives))
    return false;
  if (a.family != 0 && b.family != 0) return a.family == b.family;
  if ((a.continuum && b.continuum) || a.outcome == Outcome::heteroclinic) return true;
  if (std::abs(a.period - b.period) > kPeriodResolution * a.period) return false;
  return std::ranges::equal(a.states, b.states, figures_agree);
}

std::int32_t absorb(std::vector<Attractor>& attractors, Attractor found) {
  const auto equal =
      std::ranges::find_if(attractors, [&](const Attractor& known) { return same_attractor(known, found); });
  const auto index = static_cast<std::int32_t>(equal - attractors.begin());
  if (equal == attractors.end()) {
    attractors.push_back(std::move(found));
  } else {
    merge(*equal, found);
  }
  return index;
}

std::vector<std::int32_t> order_attractors(std::vector<Attractor>& attractors) {
  std::vector<std::int32_t> new_index(attractors.size());
  if (attractors.size() < 2) return new_index;
  std::vector<std::size_t> order(attractors.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order,
                    [&](std::size_t a, std::size_t b) { return comes_before(attractors[a], attractors[b]); });
  std::vector<Attractor> ordered;
  ordered.reserve(attractors.size());
  for (const std::size_t old_index : order) {
    new_index[old_index] = static_cast<std::int32_t>(ordered.size());
    ordered.push_back(std::move(attractors[old_index]));
  }
  attractors = std::move(ordered);
  return new_index;
}

Outcome regime_of(std::span<const Attractor> attractors, std::uint64_t undecided, std::uint64_t failed) {
  std::uint64_t starts = undecided + failed;
  int stable = 0;
  Outcome only = Outcome::unstable;
  for (const Attractor& attractor : attractors) {
    starts += attractor.starts;
    if (!attractor.stable) continue;
    ++stable;
    only = attractor.outcome;
  }
  if (stable >= 2) return stable == 2 ? Outcome::bistability : Outcome::multistability;
  if (10 * (undecided + failed) > starts) return failed > undecided ? Outcome::failed : Outcome::undecided;
  return only;
}

}  // namespace ecosweep::result
