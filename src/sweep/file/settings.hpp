// The keys of [run] and [model] that are not values of parameters or starts.
#pragma once

#include <vector>

#include "sweep/grid/layout.hpp"

namespace ecosweep::sweep {

/// These read [run], and write into it the defaults of the keys that it lacks.
Settings read_settings(Value& run);
SampleCounts read_sample_counts(Draft& draft, const std::vector<Rule>& rules);

/// Sets the kinds of the states from `real` and `angles`.
void read_state_kinds(const Value& section, model::Equations& equations);
/// Writes the kinds of the states into `real` and `angles`.
void write_state_kinds(const model::Model& model, Value& section);

/// A setting that is an expression of parameters, and so can be judged only at each parameter point.
struct Bound {
  Formula formula;
  std::string key;
  bool may_be_zero = true;  ///< None may be negative.
};

/// Puts `forcing_period`, `forcing_ends` and `extinction_threshold` in the model.
std::vector<Bound> read_bounds(const Draft& draft, model::Equations& equations);

}  // namespace ecosweep::sweep
