#pragma once

#include "integrate/methods/step_rules.hpp"
#include "integrate/parameter_point.hpp"
#include "integrate/trajectory/request.hpp"
#include "numerics/hermite.hpp"

namespace ecosweep::integrate {

/// Where a trajectory is: the row of its segment, read by name. The driver, the controller, the switches and
/// the floors share this, and nothing else.
struct Position {
  Position(const System& of, const Layout& in)
      : system(of), layout(in), n(of.size()), rules(of, in), row(in.count), start(n), xt(n + 2), rates(n) {}

  double& operator[](std::size_t slot) { return row[slot]; }
  [[nodiscard]] std::span<const double> part(std::size_t first) const { return {&row[first], n}; }
  [[nodiscard]] std::span<const double> y() const { return part(Layout::y); }
  [[nodiscard]] std::span<const double> slope() const { return part(layout.slope); }
  [[nodiscard]] double clock() const { return row[Layout::time]; }
  [[nodiscard]] bool is_zero(std::size_t i) const {
    return system.is_population(i) && y()[i] == system.zero(i);
  }
  /// What a change of coordinate `i` is measured against.
  [[nodiscard]] double scale(std::size_t i) const { return rules.scale(row.data(), i, y()[i]); }
  [[nodiscard]] numerics::Hermite last_step(std::size_t i) const {
    return {row[Layout::last_step], part(layout.previous_y)[i], part(layout.previous_slope)[i], y()[i],
            slope()[i]};
  }
  /// The slopes at other coordinates, in `rates`.
  void try_slopes(const double* other, double time) { rules.slopes(row.data(), other, time, rates.data()); }
  /// After y or the coefficients were changed.
  void refresh_slope() {
    rules.slopes(row.data(), y().data(), clock(), &row[layout.slope]);
    if (record != nullptr) record->append(0, row.data());
  }

  const System& system;
  const Layout& layout;
  const std::size_t n;
  StepRules rules;
  const ParameterPoint* parameter_point = nullptr;
  Record* record = nullptr;  ///< Gets every step of the present request.
  std::vector<double> row;
  std::vector<double> start;      ///< As typed.
  std::vector<double> xt, rates;  ///< Scratch space.
};

}  // namespace ecosweep::integrate
