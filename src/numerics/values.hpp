#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <span>

#include "numerics/inline_vector.hpp"

namespace ecosweep::numerics {

// A small model is classified in microseconds, so its vectors stay off the heap.
using Values = InlineVector<double, 4>;
using Flags = InlineVector<bool, 8>;
using Indices = InlineVector<std::size_t, 4>;

inline std::span<const double> view(const Values& values) { return {values.data(), values.size()}; }
inline std::span<double> view(Values& values) { return {values.data(), values.size()}; }

inline constexpr double kTurn = 2 * std::numbers::pi;

/// Into [-pi, pi).
inline double wrap_angle(double angle) { return angle - kTurn * std::floor(angle / kTurn + 0.5); }

/// A square matrix, stored column by column.
class Matrix {
 public:
  Matrix() = default;
  explicit Matrix(std::size_t size) : size_(size), values_(size * size, 0.0) {}
  Matrix(const double* columns, std::size_t size) : Matrix(size) {
    std::copy_n(columns, size * size, data());
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  double& operator()(std::size_t row, std::size_t column) { return values_[column * size_ + row]; }
  double operator()(std::size_t row, std::size_t column) const { return values_[column * size_ + row]; }
  [[nodiscard]] const double* data() const { return values_.data(); }
  double* data() { return values_.data(); }
  [[nodiscard]] const double* column(std::size_t index) const { return data() + index * size_; }

  /// The given rows and columns.
  [[nodiscard]] Matrix block(const Indices& indices) const {
    Matrix part(indices.size());
    for (std::size_t column = 0; column < indices.size(); ++column) {
      for (std::size_t row = 0; row < indices.size(); ++row)
        part(row, column) = (*this)(indices[row], indices[column]);
    }
    return part;
  }

 private:
  std::size_t size_ = 0;
  InlineVector<double, 16> values_;
};

inline double largest_size(const Values& values) {
  double largest = 0;
  for (const double value : values)
    largest = std::abs(value) <= largest ? largest : (std::isnan(value) ? HUGE_VAL : std::abs(value));
  return largest;
}

}  // namespace ecosweep::numerics
