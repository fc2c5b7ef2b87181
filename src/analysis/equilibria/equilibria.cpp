#include "analysis/equilibria/equilibria.hpp"

#include <algorithm>

#include "analysis/equilibria/conservation.hpp"
#include "analysis/equilibria/local_flow.hpp"
#include "analysis/equilibria/search.hpp"
#include "analysis/equilibria/spectrum.hpp"

namespace ecosweep::analysis {
namespace {

// Each takes a few seconds when it is spent in full. A Lotka-Volterra face needs one linear solve.
constexpr Effort kGeneralEffort{.faces = 1U << 12, .guesses = 600, .work = 1e9};
constexpr Effort kLotkaVolterraEffort{.faces = 1U << 15, .guesses = 1, .work = 4e8};

// The eigenvalues, with exact zeros for the parts that are rounding error.
std::vector<Complex> rounded_eigenvalues(System& system, const Root& root, const Matrix& stability) {
  std::vector<Complex> values;
  Indices on_face;
  for (const Indices& block : irreducible_blocks(stability)) {
    const Spectrum spectrum = spectrum_of(system, root.point, stability, block);
    for (const Complex value : spectrum.values) {
      if (std::ranges::binary_search(root.face, block[0])) on_face.push_back(std::ssize(values));
      values.emplace_back(std::abs(value.real()) > spectrum.rounding ? value.real() : 0,
                          is_complex(value) && std::abs(value.imag()) > spectrum.rounding ? value.imag() : 0);
    }
  }
  std::ranges::stable_sort(on_face, {}, [&](Index i) { return std::abs(values[i]); });
  on_face.resize(std::min<std::size_t>(on_face.size(), std::max(root.continuum, root.multiple ? 1 : 0)));
  for (const Index i : on_face) {
    if (const Complex value = values[i]; value.imag() != 0)
      std::ranges::replace(values, std::conj(value), 0.0);
    values[i] = 0;
  }
  std::ranges::stable_sort(values, std::greater{}, [](Complex z) { return z.real(); });
  return values;
}

EquilibriumType type_of(const std::vector<Complex>& eigenvalues) {
  using enum EquilibriumType;
  const bool turns = std::ranges::any_of(eigenvalues, [](Complex z) { return z.imag() != 0; });
  if (std::ranges::count(eigenvalues, 0.0) > 0) return degenerate;
  if (eigenvalues.front().real() == 0) return centre;
  if (eigenvalues.front().real() < 0) return turns ? stable_focus : stable_node;
  if (eigenvalues.back().real() < 0) return turns ? saddle_focus : saddle;
  return turns ? unstable_focus : unstable_node;
}

bool is_stable(System& system, const Root& root, const std::vector<Complex>& eigenvalues, bool singular) {
  const Complex leading = eigenvalues.front();
  if (leading.real() != 0) return leading.real() < 0;
  const auto neutral = std::ranges::count(eigenvalues, 0.0, [](Complex z) { return z.real(); });
  if (neutral == root.continuum) return true;
  return !singular && holds_on_centre_manifold(local_flow(system, root.point, system.interior()), neutral,
                                               std::abs(leading.imag()));
}

Equilibrium describe(System& system, Conservation& conservation, const Root& root) {
  Equilibrium equilibrium;
  equilibrium.state = reported_state(system, root.point);
  equilibrium.continuum = root.continuum;
  const Matrix stability = stability_matrix(system, root.point);
  std::vector<Complex> eigenvalues = rounded_eigenvalues(system, root, stability);
  if (stability.allFinite()) conservation.leave_out_totals(root.point, eigenvalues);
  equilibrium.stable = is_stable(system, root, eigenvalues, !stability.allFinite());
  if (!stability.allFinite()) return equilibrium;
  equilibrium.type = type_of(eigenvalues);
  equilibrium.eigenvalues = eigenvalues;
  equilibrium.characteristic = characteristic_polynomial(eigenvalues);
  equilibrium.hurwitz = hurwitz_determinants(equilibrium.characteristic);
  return equilibrium;
}

}  // namespace

std::string_view name_of(EquilibriumType type) {
  constexpr std::array kNames = {"stable node",  "stable focus", "unstable node", "unstable focus", "saddle",
                                 "saddle focus", "centre",       "degenerate",    "singular"};
  return kNames.at(static_cast<std::size_t>(type));
}

Equilibria find_equilibria(const sweep::Plan& plan) {
  require_one_point(plan, "equilibria");
  Conservation conservation(plan);
  System system(conservation.equations());
  Search search(system, system.is_lotka_volterra() ? kLotkaVolterraEffort : kGeneralEffort);
  Equilibria result;
  for (const Root& root : search.roots_at(system.starts()[0][system.size()])) {
    if (conservation.holds_at(root.point)) result.list.push_back(describe(system, conservation, root));
  }
  // Single precision, so that rounding does not decide between equal first states.
  std::ranges::stable_sort(result.list, [](const Equilibrium& a, const Equilibrium& b) {
    const auto coarse = [](double value) { return static_cast<float>(value); };
    return std::ranges::lexicographical_compare(a.state, b.state, {}, coarse, coarse);
  });
  result.notes = search.omissions();
  result.complete = result.notes.empty();
  if (std::ranges::any_of(result.list, [](const Equilibrium& e) { return e.continuum > 0; })) {
    result.notes.emplace_back(
        "Some equilibria form a continuum. One member stands for each, and the others may differ in "
        "stability.");
  }
  std::ranges::move(conservation.notes("equilibria"), std::back_inserter(result.notes));
  return result;
}

}  // namespace ecosweep::analysis
