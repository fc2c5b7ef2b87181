#include "integrate/lu.hpp"

#include <Eigen/LU>

namespace ecosweep::integrate {

struct Lu::Large {
  Eigen::PartialPivLU<Eigen::MatrixXd> lu;
  Eigen::VectorXd permuted;
};

Lu::Lu() = default;
Lu::~Lu() = default;

int Lu::factor(const double* matrix, std::size_t size) {
  const auto sign = [](double value) {
    return std::isfinite(value) ? static_cast<int>(value > 0) - static_cast<int>(value < 0) : 0;
  };
  size_ = size;
  if (size == 0) return 1;
  if (size == 1) {
    inverse_[0] = 1 / matrix[0];
    return sign(matrix[0]);
  }
  if (size == 2) {
    const double scale = 1 / (matrix[0] * matrix[3] - matrix[1] * matrix[2]);
    inverse_ = {matrix[3] * scale, -matrix[1] * scale, -matrix[2] * scale, matrix[0] * scale};
    return sign(scale);
  }
  if (!large_) large_ = std::make_unique<Large>();
  const auto n = static_cast<Eigen::Index>(size);
  large_->lu.compute(Eigen::Map<const Eigen::MatrixXd>(matrix, n, n));
  auto product = static_cast<int>(large_->lu.permutationP().determinant());
  for (Eigen::Index i = 0; i < n; ++i) product *= sign(large_->lu.matrixLU()(i, i));
  return product;
}

void Lu::solve(double* values) const {
  if (size_ == 1) {
    values[0] *= inverse_[0];
  } else if (size_ == 2) {
    const double first = inverse_[0] * values[0] + inverse_[2] * values[1];
    values[1] = inverse_[1] * values[0] + inverse_[3] * values[1];
    values[0] = first;
  } else if (size_ > 2) {
    Eigen::Map<Eigen::VectorXd> vector(values, static_cast<Eigen::Index>(size_));
    large_->permuted = large_->lu.solve(vector);
    vector = large_->permuted;
  }
}

}  // namespace ecosweep::integrate
