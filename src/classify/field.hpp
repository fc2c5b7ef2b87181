#pragma once

#include <vector>

#include "classify/values.hpp"
#include "integrate/parameter_point.hpp"

namespace ecosweep::classify {

/// The rates of one parameter point, evaluated at states x. A logarithm's rate is the growth per head.
class Field {
 public:
  explicit Field(const integrate::System& system)
      : system_(system),
        n_(system.size()),
        xt_(n_ + 1),
        values_(system.linearisation_size()),
        magnitudes_(n_),
        coefficients_(system.coefficient_count()) {}

  /// Takes the rates as they are after the last one-off switch.
  void settle(const integrate::ParameterPoint& parameter_point) {
    parameter_point_ = &parameter_point;
    active_ = parameter_point.settled_coefficients();
    xt_[n_] = parameter_point.settling_time();
  }
  /// Takes the rates at `time`, with the switches as they are at `between`.
  void set_time(double time, double between) {
    xt_[n_] = time;
    if (!system_.time_use().recurring) return;
    system_.coefficients(parameter_point_->parameters().data(), between, coefficients_.data());
    active_ = coefficients_.data();
  }

  /// Write the state here.
  double& operator[](std::size_t i) { return xt_[i]; }
  void set_state(const Values& x) { std::copy_n(x.begin(), n_, xt_.begin()); }

  void evaluate() { system_.rates(xt_.data(), active_, values_.data()); }
  /// Evaluates the derivatives too.
  void linearise() {
    system_.linearise(xt_.data(), active_, values_.data());
    // The slopes of a guard against 0/0 say nothing of the rates beside it.
    for (const std::vector<std::size_t>& group : system_.guarded_divisors()) {
      if (std::ranges::any_of(group, [&](std::size_t i) { return xt_[i] != 0; })) continue;
      for (const std::size_t i : group) {
        if (system_.is_floored(i) && values_[i] == 0) values_[i] = std::numeric_limits<double>::quiet_NaN();
      }
    }
  }
  void measure() { system_.magnitudes(xt_.data(), active_, magnitudes_.data()); }

  [[nodiscard]] double rate(std::size_t i) const { return values_[i]; }
  /// The rate of x itself.
  [[nodiscard]] double flow(std::size_t i) const {
    return system_.is_logarithm(i) ? xt_[i] * values_[i] : values_[i];
  }
  /// Of rate `row` by x number `column`.
  [[nodiscard]] double derivative(std::size_t row, std::size_t column) const {
    return values_[(column + 1) * n_ + row];
  }
  /// The same by the coordinate, and 0 where that is not finite.
  [[nodiscard]] double coordinate_derivative(std::size_t row, std::size_t column) const {
    const double entry = derivative(row, column) * (system_.is_logarithm(column) ? xt_[column] : 1);
    return std::isfinite(entry) ? entry : 0;
  }
  /// After `measure`: the size of the terms that cancel in a rate, and whether it is zero but for their
  /// rounding.
  [[nodiscard]] double magnitude(std::size_t i) const { return magnitudes_[i]; }
  [[nodiscard]] bool is_rounding(std::size_t i) const {
    return std::abs(values_[i]) <= kRounding * magnitudes_[i] && std::isfinite(values_[i]);
  }

  static constexpr double kRounding = 2e-14;

 private:
  const integrate::System& system_;
  const integrate::ParameterPoint* parameter_point_ = nullptr;
  const double* active_ = nullptr;
  std::size_t n_;
  std::vector<double> xt_, values_, magnitudes_, coefficients_;
};

}  // namespace ecosweep::classify
