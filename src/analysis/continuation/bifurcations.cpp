#include "analysis/continuation/bifurcations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "analysis/continuation/explorer.hpp"
#include "analysis/equilibria/conservation.hpp"
#include "analysis/equilibria/search.hpp"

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

bool has_no_growing_direction(System& system, const Vector& point) {
  const Matrix stability = stability_matrix(system, point);
  return std::ranges::none_of(irreducible_blocks(stability), [&](const Indices& block) {
    return spectrum_of(system, point, stability, block).growing() > 0;
  });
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

std::string describe_law(const ConservationLaw& law, const model::Model& model, const std::string& axis) {
  std::string sum;
  const auto add = [&](double weight, const std::string& name) {
    if (weight == 0) return;
    const std::string size = fmt::format("{:.6g}", std::abs(weight));
    sum += sum.empty() ? (weight < 0 ? "-" : "") : (weight < 0 ? " - " : " + ");
    sum += name.empty() ? size : size == "1" ? name : size + "*" + name;
  };
  for (Index i = 0; i < law.weights.size(); ++i) add(law.weights[i], model.states[i].name);
  const std::string quantity = std::exchange(sum, {});
  add(law.offset, "");
  add(law.slope, axis);
  return fmt::format(
      "{} never changes. The branches are those on which it is {}, as it is at {}.", quantity,
      sum.empty() ? "0" : sum,
      law.holds_for_every_start ? "the start" : "the first start; other starts have other branches");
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
  const sweep::Dimension& axis = require_one_axis(plan);
  AxisRange range(std::ranges::min(axis.values), std::ranges::max(axis.values));
  Equations equations = equations_of(plan);
  System system(equations);
  const std::vector<ConservationLaw> laws = find_conservation_laws(system);
  if (!laws.empty()) {
    enforce_conservation_laws(laws, system, equations);
    system = System(equations);
  }
  const auto has_the_totals = [&](const Vector& point) {
    return std::ranges::all_of(laws, [&](const ConservationLaw& law) { return law.holds_at(point); });
  };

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
  for (const ConservationLaw& law : laws)
    diagram.notes.push_back(describe_law(law, plan.model, axis.long_name));
  return diagram;
}

}  // namespace ecosweep::analysis
