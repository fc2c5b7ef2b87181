#include "analysis/equilibria/conservation.hpp"

#include <algorithm>

#include "model/graph/term.hpp"

namespace ecosweep::analysis {
namespace {

// A sum that cancels to this share of its terms is zero, allowing for weights that were found numerically.
constexpr double kCancelsFully = 1e-10;

// Combines the columns until each has a 1 where the others have 0, which gives the laws that people write.
void reduce_columns(Matrix& laws) {
  for (Index k = 0; k < laws.cols(); ++k) {
    Index pivot = 0;
    laws.col(k).cwiseAbs().maxCoeff(&pivot);
    laws.col(k) /= double{laws(pivot, k)};
    for (Index other = 0; other < laws.cols(); ++other) {
      if (other != k) laws.col(other) -= double{laws(pivot, other)} * laws.col(k);
    }
  }
  for (Index i = 0; i < laws.size(); ++i) {
    if (std::abs(laws(i)) < kCancelsFully) laws(i) = 0;
  }
}

ConservationLaw law_with_totals(const System& system, Vector weights) {
  const Index n = system.size();
  weights /= double{*std::find_if(weights.begin(), weights.end(), [](double weight) { return weight != 0; })};
  const Vector& first = system.starts().front();
  const Vector& last = *std::ranges::find(system.starts(), system.starts().back()[n],
                                          [&](const Vector& start) { return start[n]; });
  ConservationLaw law{weights, weights.dot(first.head(n)), 0, true};
  if (!law.holds_at(last)) {
    law.slope = (weights.dot(last.head(n)) - law.offset) / (last[n] - first[n]);
    law.offset -= law.slope * first[n];
    if (std::abs(law.offset) < kCancelsFully * std::abs(law.slope * last[n])) law.offset = 0;
  }
  law.holds_for_every_start =
      std::ranges::all_of(system.starts(), [&](const Vector& start) { return law.holds_at(start); });
  return law;
}

}  // namespace

bool ConservationLaw::holds_at(const Vector& point) const {
  const Index n = weights.size();
  const double size = weights.cwiseAbs().dot(point.head(n).cwiseAbs()) + std::abs(offset);
  return std::abs(weights.dot(point.head(n)) - offset - slope * point[n]) <= kCancelsFully * size;
}

std::vector<ConservationLaw> find_conservation_laws(System& system) {
  constexpr int kExtraProbes = 32;
  const Index n = system.size();
  const auto probe = [&](Index variant) {
    return system.linearise(system.generic_point(system.interior(), static_cast<int>(variant)));
  };
  Vector sizes = probe(0).sizes;
  std::replace(sizes.begin(), sizes.end(), 0.0, 1.0);
  Matrix samples(n, n);
  for (Index k = 0; k < n; ++k) samples.row(k) = probe(k).rates.cwiseQuotient(sizes);
  Matrix kernel = singular_directions(samples).below(kRounding);
  reduce_columns(kernel);
  std::vector<ConservationLaw> laws;
  for (Index k = 0; k < kernel.cols(); ++k) {
    const Vector weights = kernel.col(k).cwiseQuotient(sizes);
    bool conserved = true;
    for (Index variant = n; variant < n + kExtraProbes && conserved; ++variant) {
      const Linearisation here = probe(variant);
      conserved = std::abs(weights.dot(here.rates)) <= kCancelsFully * weights.cwiseAbs().dot(here.sizes);
    }
    if (conserved) laws.push_back(law_with_totals(system, weights));
  }
  return laws;
}

void enforce_conservation_laws(const std::vector<ConservationLaw>& laws, System& system,
                               Equations& equations) {
  model::Graph& graph = equations.graph;
  const auto input = [&](Index i) { return model::Term{&graph, graph.input(static_cast<std::size_t>(i))}; };
  const Vector& scale = system.scale();
  const Vector sizes = system.linearise(system.generic_point(system.interior())).sizes;
  const double speed = sizes.isZero(0) ? 1 : sizes.cwiseQuotient(scale).mean();
  for (const ConservationLaw& law : laws) {
    model::Term excess = -(law.offset + law.slope * input(system.size()));
    for (Index i = 0; i < system.size(); ++i) excess = excess + law.weights[i] * input(i);
    const double usual = law.weights.cwiseAbs().dot(scale);
    for (Index i = 0; i < system.size(); ++i) {
      const model::Term amount = system.is_population(i) ? input(i) : excess.number(scale[i]);
      const double pull = speed * law.weights[i] * scale[i] / (usual * usual);
      equations.rates[i] = (model::Term{&graph, equations.rates[i]} - pull * amount * excess).id;
    }
  }
}

}  // namespace ecosweep::analysis
