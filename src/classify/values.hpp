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

}  // namespace ecosweep::classify
