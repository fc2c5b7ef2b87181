#include "analysis/equilibria/newton.hpp"

#include <algorithm>
#include <numbers>

namespace ecosweep::analysis {
namespace {

// A triple root is approached by a third each step, and needs about this many.
constexpr int kMostNewtonSteps = 100;
// One step leaves a population at least this share, and a search that keeps asking for less is given up.
constexpr double kSmallestShare = 0.1;
constexpr int kMostCuts = 10;
// The longest step of a state that is not a population, in widths.
constexpr double kLongestSignedStep = 1.5;
// Beyond this ratio to its usual size, a state is taken for zero or infinity.
constexpr double kFarthest = 1e30;
// A signed state this small beside its usual size may be a zero that rounding hides.
constexpr double kNearlyZero = 1e-10;

bool within_reach(const System& system, const Face& face, const Vector& point) {
  return std::ranges::all_of(face, [&](Index i) {
    const double ratio = std::abs(point[i]) / system.scale()[i];
    return ratio < kFarthest && (ratio * kFarthest > 1 || !system.is_population(i));
  });
}

// Takes a step, and lists the populations whose share of it had to be cut.
Indices take_step(const System& system, const Face& face, const Vector& step, Vector& point) {
  Indices cut;
  for (Index k = 0; k < step.size(); ++k) {
    const Index i = face[k];
    if (system.is_population(i)) {
      if (step[k] <= -1) cut.push_back(i);
      point[i] *= step[k] <= -1 ? kSmallestShare : 1 + step[k];
    } else {
      point[i] += system.width(point, i) * std::clamp(step[k], -kLongestSignedStep, kLongestSignedStep);
      if (system.is_angle(i)) point[i] = std::remainder(point[i], 2 * std::numbers::pi);
    }
  }
  return cut;
}

// The point with its nearly zero signed states at exactly zero, if it has any and is then a root.
std::optional<Vector> root_with_zeros(System& system, const Face& face, Vector point) {
  bool changed = false;
  for (const Index i : face) {
    if (system.is_population(i) || point[i] == 0 || std::abs(point[i]) > kNearlyZero * system.scale()[i])
      continue;
    point[i] = 0;
    changed = true;
  }
  if (changed && system.linearise(point, face).balanced()) return point;
  return std::nullopt;
}

Solution solve_step(System& system, StepEquations equations, const Matrix& pinned) {
  const Index count = equations.rates.size();
  system.charge(static_cast<double>(count * count) * (static_cast<double>(count) / 8 + 4));
  if (pinned.size() == 0) return solve(equations.slopes, -equations.rates);
  Matrix slopes(count + pinned.cols(), count);
  slopes.topRows(count) = equations.slopes;
  slopes.bottomRows(pinned.cols()) = pinned.transpose();
  Vector right = Vector::Zero(slopes.rows());
  right.head(count) = -equations.rates;
  return solve(slopes, right);
}

}  // namespace

StepEquations step_equations(const System& system, const Linearisation& linearisation, const Vector& point,
                             const Face& face, const Vector& widths) {
  StepEquations equations{linearisation.slopes.leftCols(widths.size()), linearisation.rates};
  for (Index k = 0; k < equations.rates.size(); ++k) {
    const Index i = face[k];
    if (system.is_invariant(i) && point[i] > 0) equations.slopes(k, k) -= equations.rates[k] / point[i];
    equations.slopes.row(k).array() *= widths.transpose().array();
    const double size = linearisation.sizes[k] + equations.slopes.row(k).lpNorm<Eigen::Infinity>();
    if (size == 0) continue;
    equations.slopes.row(k) /= size;
    equations.rates[k] /= size;
  }
  return equations;
}

Vector widths_of(const System& system, const Vector& point, const Face& face) {
  Vector widths(face.size());
  for (Index k = 0; k < widths.size(); ++k) widths[k] = system.width(point, face[k]);
  return widths;
}

NewtonResult find_root(System& system, const Face& face, Vector point, const Matrix& pinned) {
  NewtonResult result;
  double best = kRounding;
  int cuts = 0;
  for (int iteration = 0; iteration < kMostNewtonSteps && within_reach(system, face, point); ++iteration) {
    if (auto root = root_with_zeros(system, face, point)) return {std::move(root), {}};
    const Linearisation here = system.linearise(point, face);
    // Going on for as long as it helps gains digits at a multiple root.
    if (const double imbalance = here.imbalance(); imbalance < best) {
      best = imbalance;
      result.root = point;
      if (imbalance == 0) break;
    } else if (result.root) {
      break;
    }
    const auto equations = step_equations(system, here, point, face, widths_of(system, point, face));
    if (!equations.slopes.allFinite() || !equations.rates.allFinite()) break;
    const Solution step = solve_step(system, equations, pinned);
    if (step.x.isZero(0)) break;
    result.lost = take_step(system, face, step.x, point);
    if (!result.lost.empty() && (++cuts > kMostCuts || (step.unique && system.is_lotka_volterra()))) break;
  }
  return result;
}

std::optional<Vector> approach_root(System& system, const Face& face, Vector point) {
  constexpr int kMostSteps = 40;
  constexpr double kNearRoot = 1e-3;
  // The limit on a step shrinks, which breaks cycles. All the steps together span 25 powers of ten.
  constexpr double kFirstLimit = 6;
  constexpr double kShrinking = 0.9;
  const auto count = static_cast<Index>(face.size());
  double limit = kFirstLimit;
  for (int iteration = 0; iteration < kMostSteps; ++iteration, limit *= kShrinking) {
    Flows flows = system.flows(point, true);
    if (flows.gains.hasNaN() || flows.losses.hasNaN()) flows = system.flows(system.just_inside(point), true);
    const Vector widths = widths_of(system, point, face);
    StepEquations equations{Matrix(count, count), Vector(count)};
    for (Index k = 0; k < count; ++k) {
      double gains = flows.gains[face[k]];
      double losses = flows.losses[face[k]];
      if (gains > 0 && losses > 0) {
        equations.rates[k] = std::log(gains / losses);
      } else {  // There is no ratio, so the plain rate must do.
        const double size = gains + losses > 0 ? gains + losses : 1;
        equations.rates[k] = (gains - losses) / size;
        gains = losses = size;
      }
      for (Index j = 0; j < count; ++j) {
        equations.slopes(k, j) = widths[j] * (flows.gain_slopes(face[k], face[j]) / gains -
                                              flows.loss_slopes(face[k], face[j]) / losses);
      }
    }
    if (!equations.slopes.allFinite() || !equations.rates.allFinite()) break;
    if (equations.rates.isZero(kNearRoot)) return point;
    Vector step = solve_step(system, std::move(equations), {}).x;
    const double longest = step.lpNorm<Eigen::Infinity>();
    if (longest < kNearRoot) return point;
    step *= std::min(1.0, limit / longest);
    for (Index k = 0; k < count; ++k) {
      if (system.is_population(face[k])) step[k] = std::expm1(step[k]);
    }
    take_step(system, face, step, point);
  }
  return std::nullopt;
}

}  // namespace ecosweep::analysis
