#pragma once

#include <string>

#include "model/model.hpp"

namespace ecosweep::model {

/// An expression in the equation language, with helpers and functions written out. Past `max_length` bytes it
/// is cut, and ends in "...".
std::string print(const Model& model, Id expression, std::size_t max_length = 400);

}  // namespace ecosweep::model
