#pragma once

#include "model/model.hpp"

namespace ecosweep::model {

/// Makes the rates periodic in every angle, so that it does not matter how many turns an integrator has
/// counted. A rate that is not gets the angle from -pi to pi. Returns the angles for which that was needed.
/// The rates are tried at each of `parameter_sets`.
std::vector<std::size_t> wrap_angles(Model& model, std::span<const std::vector<double>> parameter_sets);

}  // namespace ecosweep::model
