// A sweep's model as autonomous equations in the states and at most one parameter.
#pragma once

#include <string>
#include <vector>

#include "sweep/plan.hpp"

namespace ecosweep::analysis {

/// The inputs of the graph are the states, then the parameter of the axis.
struct Equations {
  model::Graph graph;
  std::vector<model::Id> rates;
  std::vector<model::Id> parameters;  ///< Of the model, as they move with the axis.
  std::vector<model::StateKind> kinds;
  /// Some of the sweep's starts, each followed by the value of the axis, in rising order of that. They give
  /// the states' units.
  std::vector<std::vector<double>> starts;
};

/// Whether the rates still depend on the time after the last one-off switch and `forcing_ends`.
bool is_forced(const sweep::Plan& plan);

/// The equations after the last one-off switch or `forcing_ends`. The plan has at most one parameter
/// dimension, an axis. Throws `InputError` if they are forced.
Equations equations_of(const sweep::Plan& plan);

/// `constant + linear*axis + inverse/axis`.
struct AlongAxis {
  double constant = 0;
  double linear = 0;
  double inverse = 0;
};

/// The same for a transform of the plan's model that has `added` parameters.
Equations equations_of(const sweep::Plan& plan, const model::Model& model, std::span<const AlongAxis> added);

/// Throws `InputError`, with the flags that would mend it, unless the plan has exactly one parameter point.
void require_one_point(const sweep::Plan& plan, std::string_view command);

/// The plan's axis of parameter values. Throws `InputError`, with the flags that would mend it, unless there
/// is exactly one.
const sweep::Dimension& require_one_axis(const sweep::Plan& plan);

}  // namespace ecosweep::analysis
