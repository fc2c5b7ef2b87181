// The rates and their exact derivatives, as numbers. A point holds the states, then the value of the axis.
#pragma once

#include <array>
#include <span>

#include "analysis/equations.hpp"
#include "model/graph/evaluator.hpp"
#include "numerics/dense.hpp"

namespace ecosweep::analysis {

using namespace numerics::dense;

/// The states that are free to move, in rising order. Every other state is a population at zero.
using Face = Indices;

/// A rate this small beside the terms that cancel in it is zero but for rounding.
inline constexpr double kRounding = 2e-14;

/// Some rates, with their derivatives by the same states and then by the axis.
struct Linearisation {
  Vector rates;
  Vector sizes;  ///< Of the terms that cancel in each rate.
  Matrix slopes;

  [[nodiscard]] bool finite() const { return rates.allFinite() && sizes.allFinite() && slopes.allFinite(); }
  /// The largest rate beside its size, which has no units. Infinite where a rate is not a number.
  [[nodiscard]] double imbalance() const;
  [[nodiscard]] bool balanced() const { return imbalance() <= kRounding; }
};

/// What flows into and out of each state; the rate is their difference.
struct Flows {
  Vector gains, losses;
  Matrix gain_slopes, loss_slopes;
};

class System {
 public:
  explicit System(Equations equations);

  [[nodiscard]] Index size() const { return static_cast<Index>(equations_.rates.size()); }
  [[nodiscard]] model::StateKind kind(Index state) const { return equations_.kinds[state]; }
  [[nodiscard]] bool is_population(Index state) const { return kind(state) == model::StateKind::population; }
  [[nodiscard]] bool is_angle(Index state) const { return kind(state) == model::StateKind::angle; }
  /// Whether the state's rate is zero wherever the state is, so that it has a rate per head.
  [[nodiscard]] bool is_invariant(Index state) const { return invariant_[state]; }
  [[nodiscard]] bool is_definite(Index state) const { return definite_[state]; }
  /// Whether the rates have kinks or jumps.
  [[nodiscard]] bool is_piecewise() const { return piecewise_; }
  /// Whether every rate per head is linear in the states, so that a face has one isolated equilibrium at
  /// most.
  [[nodiscard]] bool is_lotka_volterra() const { return lotka_volterra_; }
  [[nodiscard]] bool may_depend(Index rate, Index state) const { return pattern_(rate, state) != 0; }
  [[nodiscard]] const Face& interior() const { return interior_; }
  [[nodiscard]] const std::vector<Vector>& starts() const { return starts_; }

  /// A usual size of each state.
  [[nodiscard]] const Vector& scale() const { return scale_; }
  void set_scale(Index state, double scale) { scale_[state] = scale; }
  /// The change in a state that counts as large at a point: a population's own size, unless that is zero.
  [[nodiscard]] double width(const Vector& point, Index state) const;
  /// `to - from` in one state, the short way round for an angle.
  [[nodiscard]] double gap(const Vector& from, const Vector& to, Index state) const;
  /// The largest gap between two points, in widths.
  [[nodiscard]] double distance(const Vector& a, const Vector& b) const;
  /// A point of a face with usual sizes and no coincidences. Each `variant` gives another.
  [[nodiscard]] Vector generic_point(const Face& face, int variant = 0) const;
  /// The point with each population at zero raised by far less than rounding, which gives limits such as 0/0.
  [[nodiscard]] Vector just_inside(Vector point) const;

  Vector rates(const Vector& point);
  /// Every rate, as typed.
  Linearisation linearise(const Vector& point);
  /// The rates of a face, with their limits where they are not numbers.
  Linearisation linearise(const Vector& point, const Face& face);
  /// The derivatives by the states, with exact zeros for those that are rounding error.
  Matrix jacobian(const Vector& point);
  Flows flows(const Vector& point, bool with_slopes);
  /// The second or third derivative of the rates along two or three directions.
  Vector derivative_along(const Vector& point, std::span<const Vector> directions);

  /// Roughly the arithmetic done so far. Budgets use it instead of a clock, so that results repeat.
  [[nodiscard]] double work() const { return work_; }
  void charge(double work) { work_ += work; }

 private:
  struct Program {
    model::Evaluator evaluator;
    Index outputs = 0;
    double cost = 0;
  };

  Program compile(const std::vector<std::vector<model::Id>>& groups);
  Vector run(Program& program, const Vector& inputs);
  void find_scales();
  void find_structure();

  Equations equations_;
  Program rates_, linear_, slope_sizes_, flows_, flow_slopes_;
  std::array<Program, 2> higher_;  ///< Built on first use.
  std::vector<bool> invariant_, definite_;
  bool piecewise_ = false;
  bool lotka_volterra_ = false;
  Matrix pattern_;
  Face interior_;
  std::vector<Vector> starts_;
  Vector scale_;
  double work_ = 0;
};

/// The states of a point as users see them, with angles in [-pi, pi).
std::vector<double> reported_state(const System& system, const Vector& point);

}  // namespace ecosweep::analysis
