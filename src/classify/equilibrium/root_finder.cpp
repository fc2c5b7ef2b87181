#include "classify/equilibrium/root_finder.hpp"

#include "numerics/linear_algebra.hpp"

namespace ecosweep::classify {
namespace {

// At a double root each iteration only halves the error, so it takes this many to reach rounding.
constexpr int kMostIterations = 60;
// Convergence is quadratic, so the error after a relative step of this size is rounding.
constexpr double kLastStep = 1e-9;
// A state this far under its typical size may be a zero that rounding hides.
constexpr double kNearlyZero = 1e-7;

}  // namespace

void RootFinder::choose_unknowns(const Values& x) {
  unknowns_.clear();
  for (std::size_t i = 0; i < n_; ++i) {
    if (!system_.is_population(i) || x[i] > 0) unknowns_.push_back(i);
  }
}

double RootFinder::scale(std::size_t i, const Values& x, const Values& size) const {
  return system_.is_population(i) ? x[i] : std::max(std::abs(x[i]), size[i]);
}

bool RootFinder::is_root(const Values& x) {
  field_.set_state(x);
  field_.evaluate();
  field_.measure();
  return std::ranges::all_of(unknowns_, [&](std::size_t i) { return field_.is_rounding(i); });
}

RootFinder::Progress RootFinder::newton_step(Values& x, const Values& size, Flags& pressed) {
  const std::size_t count = unknowns_.size();
  field_.set_state(x);
  field_.linearise();
  Matrix jacobian(count);
  Values step(count);
  for (std::size_t column = 0; column < count; ++column) {
    step[column] = -field_.rate(unknowns_[column]);
    for (std::size_t row = 0; row < count; ++row)
      jacobian(row, column) = field_.derivative(unknowns_[row], unknowns_[column]);
  }
  if (lu_.factor(jacobian.data(), count) == 0) return Progress::stuck;
  lu_.solve(step.data());

  // No population is taken under a tenth of its size, and no angle round more than a radian.
  double share = 1;
  double largest = 0;
  bool left_face = false;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t i = unknowns_[k];
    if (!std::isfinite(step[k])) return Progress::stuck;
    largest =
        std::max(largest, std::abs(step[k]) /
                              std::max(std::abs(x[i]), system_.is_population(i) ? 0 : kNearlyZero * size[i]));
    if (system_.is_angle(i)) share = std::min(share, 1 / std::abs(step[k]));
    if (!system_.is_population(i)) continue;
    const bool presses = step[k] < -0.9 * x[i];
    if (presses) share = std::min(share, -0.9 * x[i] / step[k]);
    if ((presses && pressed[i] && step[k] <= -(1 - kNearlyZero) * x[i]) ||
        (system_.is_floored(i) && step[k] < 0 && x[i] < kNearlyZero * kNearlyZero * size[i] &&
         !pressed[n_])) {
      x[i] = 0;
      left_face = true;
    }
    pressed[i] = presses;
  }
  if (left_face) {
    std::fill_n(pressed.begin(), n_, false);
    choose_unknowns(x);
    return Progress::moving;
  }
  for (std::size_t k = 0; k < count; ++k) x[unknowns_[k]] += share * step[k];
  return largest <= kLastStep ? Progress::converged : Progress::moving;
}

// A floored population on its face must have no inflow.
bool RootFinder::refill_faces(Values& x, const Values& size) {
  if (!system_.has_floors() || unknowns_.size() == n_) return false;
  field_.set_state(x);
  field_.linearise();
  field_.measure();
  bool refilled = false;
  for (std::size_t i = 0; i < n_; ++i) {
    if (!system_.is_floored(i) || x[i] > 0 || !(field_.rate(i) > 0) || field_.is_rounding(i)) continue;
    const double balance = -field_.rate(i) / field_.derivative(i, i);
    x[i] = balance > 0 && std::isfinite(balance) ? balance : size[i];
    refilled = true;
  }
  choose_unknowns(x);
  return refilled;
}

bool RootFinder::snap_to_zero(Values& x, const Values& size) {
  Values snapped = x;
  for (const std::size_t i : unknowns_) {
    if (std::abs(x[i]) < kNearlyZero * size[i]) snapped[i] = 0;
  }
  if (snapped == x || !is_root(snapped)) return false;
  x = snapped;
  choose_unknowns(x);
  return true;
}

bool RootFinder::newton(Values& x, const Values& size) {
  choose_unknowns(x);
  // The last flag says that a face was refilled, so that a tiny population is no sign of zero.
  Flags pressed(n_ + 1, false);
  std::size_t refills = 0;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    constexpr int kQuadraticIterations = 8;
    const Progress progress = newton_step(x, size, pressed);
    if (progress == Progress::moving && iteration < kQuadraticIterations) continue;
    // A small step alone proves nothing beside a pole or a jump, and at a multiple root steps never get
    // small.
    if (!snap_to_zero(x, size) && !is_root(x)) {
      if (progress == Progress::stuck) return false;
      continue;
    }
    if (!refill_faces(x, size)) return true;
    if (++refills > n_) return false;
    pressed[n_] = true;
    iteration = 0;
  }
  return false;
}

// Rows are measured against the terms that cancel in them, and columns against the size of their state.
Matrix RootFinder::scaled_jacobian(const Values& x, const Values& size, Values& residual) {
  field_.set_state(x);
  field_.linearise();
  field_.measure();
  Matrix jacobian(unknowns_.size());
  residual.resize(unknowns_.size());
  for (std::size_t row = 0; row < unknowns_.size(); ++row) {
    double magnitude = std::max(field_.magnitude(unknowns_[row]), 1e-300);
    for (std::size_t column = 0; column < unknowns_.size(); ++column) {
      jacobian(row, column) =
          field_.derivative(unknowns_[row], unknowns_[column]) * scale(unknowns_[column], x, size);
      magnitude = std::max(magnitude, std::abs(jacobian(row, column)));
    }
    for (std::size_t column = 0; column < unknowns_.size(); ++column) jacobian(row, column) /= magnitude;
    residual[row] = -field_.rate(unknowns_[row]) / magnitude;
  }
  return jacobian;
}

bool RootFinder::project(Values& x, const Values& size, std::size_t kept) {
  const double least = kept < n_ ? x[kept] / 2 : 0;
  choose_unknowns(x);
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    if (snap_to_zero(x, size) || is_root(x)) {
      Values refilled = x;
      return !refill_faces(refilled, size);
    }
    Values residual;
    const Matrix jacobian = scaled_jacobian(x, size, residual);
    const Values step = damped_solve(jacobian, residual, largest_size(residual));
    if (!(largest_size(step) < 1)) return false;
    for (std::size_t k = 0; k < unknowns_.size(); ++k)
      x[unknowns_[k]] += step[k] * scale(unknowns_[k], x, size);
    if (kept < n_ && x[kept] < least) return false;
  }
  return false;
}

bool RootFinder::in_family(const Values& x, const Values& size) {
  constexpr double kAside = 0.01;
  choose_unknowns(x);
  if (unknowns_.empty()) return false;
  const Indices unknowns = unknowns_;
  Values residual;
  const Values direction = null_direction(scaled_jacobian(x, size, residual));
  for (const double side : {kAside, -kAside}) {
    Values other = x;
    for (std::size_t k = 0; k < unknowns.size(); ++k)
      other[unknowns[k]] += side * direction[k] * scale(unknowns[k], x, size);
    if (!project(other, size)) continue;
    if (std::ranges::any_of(unknowns, [&](std::size_t i) {
          return std::abs(other[i] - x[i]) > 0.5 * kAside * scale(i, x, size);
        }))
      return true;
  }
  return false;
}

}  // namespace ecosweep::classify
