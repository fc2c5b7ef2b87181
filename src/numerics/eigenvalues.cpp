#include "numerics/eigenvalues.hpp"

#include <Eigen/Eigenvalues>

namespace ecosweep::numerics {

bool find_eigenvalues(const double* matrix, std::size_t size, std::complex<double>* eigenvalues) {
  const auto n = static_cast<Eigen::Index>(size);
  const Eigen::MatrixXd copy = Eigen::Map<const Eigen::MatrixXd>(matrix, n, n);
  if (!copy.allFinite()) return false;
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(copy, false);
  if (solver.info() != Eigen::Success) return false;
  std::copy_n(solver.eigenvalues().data(), n, eigenvalues);
  return true;
}

}  // namespace ecosweep::numerics
