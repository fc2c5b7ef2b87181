#pragma once

#include <complex>

#include "numerics/values.hpp"

namespace ecosweep::numerics {

using Spectrum = InlineVector<std::complex<double>, 4>;

/// The eigenvalues, both of each complex pair, in no order. Not numbers if the matrix is not finite.
/// `norm` receives the size of the matrix in the best units, which bounds their error.
Spectrum eigenvalues(const Matrix& matrix, double* norm = nullptr);

}  // namespace ecosweep::numerics
