// The elementary functions that compiled code calls: the C library's for scalars, SLEEF's for vectors.
#pragma once

#include "model/graph/graph.hpp"

namespace ecosweep::jit {

/// The address of the function that computes `op` on `width` doubles.
const void* library_function(model::Op op, int width, bool is_single = false);

}  // namespace ecosweep::jit
