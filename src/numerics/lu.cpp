#include "numerics/lu.hpp"

#include <Eigen/LU>
#include <numeric>

namespace ecosweep::numerics {

namespace {

// Up to this size, a plain loop is several times faster than Eigen's blocked code.
constexpr std::size_t kLargestByLoops = 12;

int sign_of(double value) {
  return std::isfinite(value) ? static_cast<int>(value > 0) - static_cast<int>(value < 0) : 0;
}

// Gaussian elimination with partial pivoting, in place. Returns the sign of the permutation.
int eliminate(double* a, std::size_t n, Indices& order) {
  int sign = 1;
  for (std::size_t k = 0; k < n; ++k) {
    double* column = a + k * n;
    std::size_t pivot = k;
    for (std::size_t row = k + 1; row < n; ++row)
      pivot = std::abs(column[row]) > std::abs(column[pivot]) ? row : pivot;
    if (pivot != k) {
      sign = -sign;
      std::swap(order[k], order[pivot]);
      for (std::size_t j = 0; j < n; ++j) std::swap(a[j * n + k], a[j * n + pivot]);
    }
    const double inverse = 1 / column[k];
    for (std::size_t row = k + 1; row < n; ++row) column[row] *= inverse;
    for (std::size_t j = k + 1; j < n; ++j) {
      for (std::size_t row = k + 1; row < n; ++row) a[j * n + row] -= column[row] * a[j * n + k];
    }
  }
  return sign;
}

int decompose(double* a, std::size_t n, Indices& order) {
  Eigen::Map<Eigen::MatrixXd> matrix(a, static_cast<Eigen::Index>(n), static_cast<Eigen::Index>(n));
  const Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXd>> lu(matrix);
  for (std::size_t row = 0; row < n; ++row)
    order[static_cast<std::size_t>(lu.permutationP().indices()[static_cast<Eigen::Index>(row)])] = row;
  return static_cast<int>(lu.permutationP().determinant());
}

}  // namespace

int Lu::factor(const double* matrix, std::size_t size) {
  size_ = size;
  if (size == 0) return 1;
  if (size == 1) {
    pivots_[0] = matrix[0];
    inverse_[0] = 1 / matrix[0];
    return sign_of(matrix[0]);
  }
  if (size == 2) {
    const double determinant = matrix[0] * matrix[3] - matrix[1] * matrix[2];
    pivots_ = {std::max(std::abs(matrix[0]), std::abs(matrix[1])), determinant};
    const double scale = 1 / determinant;
    inverse_ = {matrix[3] * scale, -matrix[1] * scale, -matrix[2] * scale, matrix[0] * scale};
    return sign_of(scale);
  }
  factors_.resize(size * size);
  std::copy_n(matrix, size * size, factors_.data());
  order_.resize(size);
  scratch_.resize(size);
  std::iota(order_.begin(), order_.end(), 0);
  int sign = (size <= kLargestByLoops ? eliminate : decompose)(factors_.data(), size, order_);
  for (std::size_t i = 0; i < size; ++i) {
    double& pivot = factors_[i * size + i];
    sign *= sign_of(pivot);
    pivot = 1 / pivot;
  }
  return sign;
}

double Lu::pivot(std::size_t column) const {
  if (size_ > 2) return std::abs(1 / factors_[column * size_ + column]);
  return std::abs(column == 0 ? pivots_[0] : pivots_[1] / pivots_[0]);
}

void Lu::solve(double* values) {
  if (size_ == 1) {
    values[0] *= inverse_[0];
  } else if (size_ == 2) {
    const double first = inverse_[0] * values[0] + inverse_[2] * values[1];
    values[1] = inverse_[1] * values[0] + inverse_[3] * values[1];
    values[0] = first;
  } else if (size_ > 2) {
    for (std::size_t i = 0; i < size_; ++i) scratch_[i] = values[order_[i]];
    for (std::size_t k = 0; k < size_; ++k) {
      for (std::size_t row = k + 1; row < size_; ++row)
        scratch_[row] -= factors_[k * size_ + row] * scratch_[k];
    }
    for (std::size_t k = size_; k-- > 0;) {
      const double value = values[k] = scratch_[k] * factors_[k * size_ + k];
      for (std::size_t row = 0; row < k; ++row) scratch_[row] -= factors_[k * size_ + row] * value;
    }
  }
}

}  // namespace ecosweep::numerics
