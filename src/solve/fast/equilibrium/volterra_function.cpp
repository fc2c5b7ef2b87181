#include "solve/fast/equilibrium/volterra_function.hpp"

#include "model/graph/derivative.hpp"
#include "numerics/linear_algebra.hpp"

namespace ecosweep::solve::fast {
namespace {

using numerics::Matrix;
using numerics::Values;

// Weights that balance the matrix (Osborne 1960) undo a choice of units, and let a predator's gain cancel its
// prey's loss.
Values balancing_weights(const Matrix& a) {
  constexpr int kSweeps = 4;
  const std::size_t n = a.size();
  Values own(n), weights(n);
  for (std::size_t i = 0; i < n; ++i) {
    double largest = 1e-300;
    for (std::size_t j = 0; j < n; ++j) largest = std::max(largest, std::abs(a(j, i)));
    own[i] = a(i, i) < 0 ? -a(i, i) : largest;
    weights[i] = 1 / own[i];
  }
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (std::size_t i = 0; i < n; ++i) {
      double row = 0, column = 0;
      for (std::size_t j = 0; j < n; ++j) {
        if (j == i) continue;
        row += a(i, j) * a(i, j) / (own[j] * weights[j]);
        column += a(j, i) * a(j, i) * weights[j] / own[j];
      }
      if (row > 0 && column > 0) weights[i] = std::sqrt(column / row);
    }
  }
  return weights;
}

// Where the survivors' own form is not definite, climbs its least eigenvalue: each round follows the
// eigenvector by power iteration, and then takes a step along the gradient in the logarithms of the weights.
void improve_weights(const Matrix& a, const numerics::Indices& survivors, Values& weights) {
  constexpr int kRounds = 100, kProducts = 30;
  constexpr double kEnough = 0.02;
  const std::size_t m = survivors.size();
  Matrix scaled(m);
  Values vector(m), forward(m), backward(m);
  for (std::size_t k = 0; k < m; ++k) vector[k] = std::sin(static_cast<double>(k * k + 1));
  for (int round = 0; round < kRounds; ++round) {
    for (std::size_t k = 0; k < m * m; ++k) {
      const std::size_t i = survivors[k % m], j = survivors[k / m];
      scaled.data()[k] = a(i, j) * std::sqrt(weights[i] / (weights[j] * a(i, i) * a(j, j)));
    }
    const double shift = numerics::frobenius_norm(scaled) / 2;
    double least = 0;
    for (int product = 0; product < kProducts; ++product) {
      double length = 0;
      for (std::size_t k = 0; k < m; ++k) {
        vector[k] += (forward[k] + backward[k]) / (2 * shift);
        length += vector[k] * vector[k];
      }
      for (double& entry : vector) entry /= std::sqrt(length);
      least = 0;
      for (std::size_t k = 0; k < m; ++k) {
        forward[k] = backward[k] = 0;
        for (std::size_t l = 0; l < m; ++l) {
          forward[k] += scaled(k, l) * vector[l];
          backward[k] += scaled(l, k) * vector[l];
        }
        least -= vector[k] * forward[k];
      }
    }
    if (round > 2 && !(least < kEnough)) return;
    for (std::size_t k = 0; k < m; ++k)
      weights[survivors[k]] *= std::exp(std::clamp(vector[k] * (backward[k] - forward[k]), -0.5, 0.5));
  }
}

}  // namespace

bool is_lotka_volterra(const integrate::System& system) {
  const std::size_t n = system.size();
  for (std::size_t i = 0; i < n; ++i) {
    if (!system.is_logarithm(i)) return false;
  }
  model::Graph graph = system.graph();
  std::unordered_map<std::size_t, model::Id> direction;
  for (std::size_t i = 0; i < n; ++i) direction[i] = graph.input(n + 1 + system.coefficient_count() + i);
  const std::vector<model::Id> slopes = model::differentiate_along(graph, system.rate_nodes(), direction);
  return !system.depends_on_time() &&
         std::ranges::none_of(graph.inputs_of(slopes), [&](std::size_t input) { return input <= n; });
}

// With u = x - x* and weights d, the function changes at the rate u'DAu + the sum of d·g·x over the absent
// populations, whose g is negative. Under the level C each of those has d·x < C, so its term is under
// d²·g·x²/C. What is left is a quadratic form, which must be negative definite.
std::optional<VolterraZone> VolterraZone::around(const Values& x, const Matrix& interactions,
                                                 const Values& per_head, bool must_be_global) {
  const std::size_t n = x.size();
  VolterraZone zone;
  zone.centre_ = x;
  zone.weights_ = balancing_weights(interactions);
  const Values& d = zone.weights_;
  Matrix form(n);
  const auto falls_under = [&](double level) {
    constexpr double kMargin = 1e-9;  // Over rounding, so that a form that is only semidefinite fails.
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j)
        form(i, j) = -(d[i] * interactions(i, j) + d[j] * interactions(j, i)) / 2;
      form(i, i) -= kMargin * std::abs(form(i, i)) + (x[i] > 0 ? 0 : d[i] * d[i] * per_head[i] / level);
    }
    return numerics::cholesky_upper(form).has_value();
  };
  zone.level_ = HUGE_VAL;
  if (falls_under(zone.level_)) return zone;

  if (must_be_global) return std::nullopt;

  double typical = 0;
  for (std::size_t i = 0; i < n; ++i) typical += d[i] * x[i];
  constexpr double kLowestShare = 1e-7, kHighestShare = 1e3, kPrecision = 1.2;
  double low = kLowestShare * typical, high = kHighestShare * typical;
  if (!(low > 0)) return std::nullopt;
  constexpr double kUsefulShare = 1e-4;
  if (!falls_under(kUsefulShare * typical)) {
    numerics::Indices survivors;
    for (std::size_t i = 0; i < n; ++i) {
      if (x[i] > 0 && !(interactions(i, i) < 0)) return std::nullopt;
      if (x[i] > 0) survivors.push_back(i);
    }
    improve_weights(interactions, survivors, zone.weights_);
    if (!falls_under(low)) return std::nullopt;
  }
  while (high > kPrecision * low) {
    const double middle = std::sqrt(low * high);
    (falls_under(middle) ? low : high) = middle;
  }
  zone.level_ = low;
  return zone;
}

double VolterraZone::value(const Values& x) const {
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    sum += weights_[i] * (centre_[i] > 0 ? x[i] - centre_[i] * (1 + std::log(x[i] / centre_[i])) : x[i]);
  return sum;
}

}  // namespace ecosweep::solve::fast
