#pragma once

#include <complex>

namespace ecosweep::numerics {

/// Of a matrix stored column by column. Returns false if it is not finite. It stands apart because it is slow
/// to compile.
bool find_eigenvalues(const double* matrix, std::size_t size, std::complex<double>* eigenvalues);

}  // namespace ecosweep::numerics
