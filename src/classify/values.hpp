// The small vectors and matrices that every part of the classifier uses.
#pragma once

#include "numerics/values.hpp"

namespace ecosweep::classify {

using numerics::Flags;
using numerics::Indices;
using numerics::kTurn;
using numerics::Matrix;
using numerics::Values;
using numerics::wrap_angle;
/// The centre of an ellipsoid, then its shape.
using Zone = numerics::InlineVector<double, 14>;

inline Values times(const Matrix& matrix, const Values& values) {
  Values product(values.size(), 0.0);
  for (std::size_t column = 0; column < values.size(); ++column) {
    for (std::size_t row = 0; row < values.size(); ++row)
      product[row] += matrix(row, column) * values[column];
  }
  return product;
}

}  // namespace ecosweep::classify
