// Linear stability, block by block, so that slow eigenvalues keep their digits beside fast ones.
#pragma once

#include "analysis/system.hpp"

namespace ecosweep::analysis {

/// The Jacobian at an equilibrium. A population held at zero has a row of zeros with minus infinity on the
/// diagonal, and a derivative that does not exist is not finite.
Matrix stability_matrix(System& system, const Vector& point);

/// The eigenvalues of one block, by falling real part. Where it has no Jacobian they are infinite, with the
/// sign of a small displacement's growth.
struct Spectrum {
  std::vector<Complex> values;
  double rounding = 0;  ///< A real part this small is zero.

  [[nodiscard]] int growing() const;
  [[nodiscard]] int neutral() const;
};

Spectrum spectrum_of(System& system, const Vector& point, const Matrix& stability, const Indices& block);

bool has_no_growing_direction(System& system, const Vector& point);

/// Whether an eigenvalue is one of a complex pair, and not a repeated real one that rounding has split.
bool is_complex(Complex value);

/// a1 to an of the polynomial z^n + a1 z^(n-1) + ... + an with these roots.
std::vector<double> characteristic_polynomial(const std::vector<Complex>& eigenvalues);

/// The leading minors of the polynomial's Hurwitz matrix. All are positive exactly if all roots decay.
std::vector<double> hurwitz_determinants(const std::vector<double>& characteristic);

}  // namespace ecosweep::analysis
