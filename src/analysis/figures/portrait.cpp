#include "analysis/figures/portrait.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/equations.hpp"
#include "model/graph/evaluator.hpp"

namespace ecosweep::analysis {
namespace {

struct Extent {
  double lowest = INFINITY;
  double highest = -INFINITY;

  void add(double position) {
    if (!std::isfinite(position)) return;
    lowest = std::min(lowest, position);
    highest = std::max(highest, position);
  }
  [[nodiscard]] double length() const {
    return highest > lowest ? highest - lowest : highest == lowest && highest != 0 ? std::abs(highest) : 1;
  }
};

// Whether a trajectory is cut short, or ends at its farthest and far beyond every start.
bool runs_away(const integrate::Trace& trace, const std::vector<double>& positions, const Extent& starts) {
  constexpr double kFarBeyond = 100;
  const double last = std::abs(positions.back());
  const auto is_farther = [&](double position) { return std::abs(position) > last; };
  const double reach = std::max(std::abs(starts.lowest), std::abs(starts.highest));
  const bool still_growing = last > 2 * std::abs(positions[positions.size() * 3 / 4]);
  return !trace.cut_short.empty() ||
         (still_growing && last > kFarBeyond * reach && std::ranges::none_of(positions, is_farther));
}

}  // namespace

std::vector<double> Side::positions(const integrate::Trace& trace) const {
  std::vector<double> positions(trace.times.size());
  for (std::size_t k = 0; k < positions.size(); ++k) {
    const std::size_t place = k * (trace.states.size() / positions.size()) + state;
    positions[k] = logarithmic ? trace.logarithms[place] * std::numbers::log10e : trace.states[place];
  }
  return positions;
}

double Side::position(double value) const { return logarithmic ? std::log10(value) : value; }

Side frame_state(const sweep::Plan& plan, std::size_t state, bool logarithmic,
                 std::span<const integrate::Trace> traces, std::span<const Equilibrium> equilibria) {
  // In lengths of the extent so far.
  constexpr double kNearby = 2;
  constexpr double kRoom = 0.05;
  const model::StateKind kind = plan.model.states[state].kind;
  if (kind == model::StateKind::angle) return {state, false, -std::numbers::pi, std::numbers::pi};
  Side side{state, logarithmic && kind == model::StateKind::population};
  const bool from_zero = kind == model::StateKind::population && !side.logarithmic;
  Extent starts;
  if (from_zero) starts.add(0);
  for (const integrate::Trace& trace : traces) {
    if (!trace.times.empty()) starts.add(side.position(trace.states[state]));
  }
  Extent extent = starts;
  for (const integrate::Trace& trace : traces) {
    const std::vector<double> positions = side.positions(trace);
    const bool leaves = !positions.empty() && runs_away(trace, positions, starts);
    for (const double position : positions) {
      const double beyond =
          std::abs(position - std::clamp(position, starts.lowest, std::max(starts.lowest, starts.highest)));
      if (!leaves || beyond < starts.length()) extent.add(position);
    }
  }
  const Extent traced = extent;
  for (const Equilibrium& equilibrium : equilibria) {
    const double position = side.position(equilibrium.state[state]);
    const double margin = kNearby * traced.length();
    if (position > traced.lowest - margin && position < traced.highest + margin) extent.add(position);
  }
  if (extent.lowest > extent.highest) extent.add(0);
  const double room = extent.length() * (extent.highest > extent.lowest ? kRoom : 1);
  side.lowest = from_zero ? 0 : extent.lowest - room;
  side.highest = extent.highest + room;
  return side;
}

Field direction_field(const sweep::Plan& plan, std::span<const Side> sides) {
  // Fine enough for smooth nullclines.
  const std::size_t points = sides.size() == 1 ? 800 : 240;
  // The grid begins just inside its frame, where a rate with the population as a factor still has a sign.
  constexpr double kInside = 1e-9;
  // Below this a population underflows, but its rate per head has long reached its limit.
  constexpr double kDeepestLogarithm = -150;
  const Equations equations = equations_of(plan);
  model::Evaluator evaluate(equations.graph, equations.rates);
  Field field{std::vector<std::vector<double>>(sides.size()), std::vector<std::vector<double>>(sides.size())};
  for (std::size_t s = 0; s < sides.size(); ++s) {
    for (std::size_t k = 0; k < points; ++k) {
      const double share = std::max(kInside, static_cast<double>(k) / static_cast<double>(points - 1));
      field.positions[s].push_back(std::lerp(sides[s].lowest, sides[s].highest, share));
    }
  }
  std::vector<double> point = equations.starts[0];
  for (std::size_t cell = 0; cell < (sides.size() == 1 ? points : points * points); ++cell) {
    for (std::size_t s = 0; s < sides.size(); ++s) {
      const double position = field.positions[s][s == 0 ? cell % points : cell / points];
      point[sides[s].state] =
          sides[s].logarithmic ? std::pow(10, std::max(position, kDeepestLogarithm)) : position;
    }
    const std::vector<double> rates = evaluate(point);
    for (std::size_t s = 0; s < sides.size(); ++s) {
      const std::size_t state = sides[s].state;
      field.speeds[s].push_back(rates[state] *
                                (sides[s].logarithmic ? std::numbers::log10e / point[state] : 1));
    }
  }
  return field;
}

}  // namespace ecosweep::analysis
