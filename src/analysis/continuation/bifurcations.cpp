#include "analysis/continuation/bifurcations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "analysis/continuation/explorer.hpp"
#include "analysis/equilibria/conservation.hpp"
#include "analysis/equilibria/search.hpp"
#include "sweep/transformed.hpp"
#include "transform/counters.hpp"

namespace ecosweep::analysis {
namespace {

// Branches are seeded by searches at several values of the axis: as many as the work allows.
constexpr Effort kSliceEffort{.faces = 1U << 10, .guesses = 60, .work = 6e7};
constexpr int kFewestSlices = 5;
constexpr int kMostSlices = 48;
constexpr double kSeedingWork = 8e8;
constexpr int kIsolaGuesses = 300;  // On each face.
constexpr double kIsolaWork = 1e8;
// Some tens of seconds.
constexpr double kFollowingWork = 5e9;

// Both ends, then values that avoid round numbers, where bifurcations like to lie.
double slice_value(const AxisRange& range, int slice) {
  constexpr double kInsideTheEnd = 1e-4 * std::numbers::sqrt2;
  if (slice < 2) return range.at_share(slice == 0 ? kInsideTheEnd : 1 - kInsideTheEnd, false);
  return range.at_share(std::fmod(slice * std::numbers::phi, 1.0), slice % 3 == 0);
}

// The starts may be in other units than the equilibria, or all zero.
void adopt_scales(System& system, const std::vector<Root>& roots) {
  for (Index i = 0; i < system.size(); ++i) {
    std::vector<double> sizes;
    for (const Root& root : roots) {
      if (root.point[i] != 0 && !root.multiple) sizes.push_back(std::abs(root.point[i]));
    }
    std::ranges::sort(sizes);
    if (!sizes.empty() && !system.is_angle(i)) system.set_scale(i, sizes[sizes.size() * 3 / 4]);
  }
}

// The change of the parameter that changes some rate by its own size, at a usual root; or 0.
double usual_leverage(System& system, const std::vector<Root>& roots) {
  std::vector<double> leverages;
  for (const Root& root : roots) {
    const Linearisation here = system.linearise(root.point, root.face);
    double least = INFINITY;
    for (Index k = 0; k < here.rates.size(); ++k)
      least = std::fmin(least, here.sizes[k] / std::abs(here.slopes(k, here.rates.size())));
    if (std::isfinite(least)) leverages.push_back(least);
  }
  std::ranges::sort(leverages);
  return leverages.empty() ? 0 : leverages[leverages.size() / 2];
}

// With the parameter free to move, Newton's method also finds closed branches that lie between two slices.
void seed_isolas(System& system, const AxisRange& range, Search& search, Explorer& explorer) {
  constexpr int kMostSteps = 25;
  const double limit = system.work() + kIsolaWork;
  for (int round = 0; round < kIsolaGuesses; ++round) {
    for (const Face& face : search.faces()) {
      if (system.work() > limit) return;
      const Curve curve(system, range, face);
      const Vector guess = search.guess(face, slice_value(range, round));
      if (const auto found = curve.correct(curve.coordinates(guess), {}, kMostSteps))
        explorer.add({face, curve.point(*found)}, false);
    }
  }
}

Diagram follow_branches(const sweep::Plan& plan) {
  const sweep::Dimension& axis = require_one_axis(plan);
  AxisRange range(std::ranges::min(axis.values), std::ranges::max(axis.values));
  Conservation conservation(plan);
  System system(conservation.equations());
  const auto has_the_totals = [&](const Vector& point) { return conservation.holds_at(point); };

  Search search(system, kSliceEffort);
  std::vector<Root> roots;
  for (int slice = 0; slice < kMostSlices && (slice < kFewestSlices || system.work() < kSeedingWork); ++slice)
    std::ranges::move(search.roots_at(slice_value(range, slice)), std::back_inserter(roots));
  std::erase_if(roots, [&](const Root& root) { return !has_the_totals(root.point); });
  adopt_scales(system, roots);
  range =
      AxisRange(std::ranges::min(axis.values), std::ranges::max(axis.values), usual_leverage(system, roots));

  Explorer explorer(system, range);
  for (const Root& root : roots) {
    if (root.continuum == 0)
      explorer.add({root.face, root.point}, has_no_growing_direction(system, root.point));
  }
  if (!system.is_lotka_volterra()) seed_isolas(system, range, search, explorer);
  explorer.explore(kFollowingWork, has_the_totals);

  Diagram diagram = explorer.finish();
  std::vector<std::string> omissions = search.omissions();
  if (std::ranges::any_of(roots, &Root::continuum))
    omissions.emplace_back(
        "Some equilibria form a continuum at each value of the axis. Those are not followed.");
  diagram.complete = diagram.complete && omissions.empty();
  std::ranges::move(omissions, std::back_inserter(diagram.notes));
  std::ranges::move(conservation.notes("branches"), std::back_inserter(diagram.notes));
  return diagram;
}

}  // namespace

std::string_view name_of(BifurcationType type) {
  return std::array{"fold", "transcritical", "pitchfork", "hopf"}.at(static_cast<std::size_t>(type));
}

std::string_view name_of(Criticality criticality) {
  return std::array{"supercritical", "subcritical", "degenerate"}.at(static_cast<std::size_t>(criticality));
}

std::string_view name_of(Stability stability) {
  return std::array{"stable", "unstable", "neutral"}.at(static_cast<std::size_t>(stability));
}

Diagram find_bifurcations(const sweep::Plan& plan) {
  const transform::Subject subject = sweep::subject_of(plan);
  const std::vector<std::size_t> counters = transform::find_counters(subject);
  if (counters.empty()) return follow_branches(plan);
  const transform::CountingRates rates(subject, counters);
  Diagram diagram = follow_branches(sweep::transformed(plan, rates));
  for (const std::size_t i : counters) {
    diagram.notes.push_back(
        fmt::format("No rate reads {0}, so the branches are those of the other states. The value given for "
                    "{0} is its rate.",
                    plan.model.states[i].name));
  }
  return diagram;
}

}  // namespace ecosweep::analysis
