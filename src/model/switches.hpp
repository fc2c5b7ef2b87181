// How the rates depend on time.
#pragma once

#include <vector>

#include "model/model.hpp"

namespace ecosweep::model {

/// A moment at which a comparison with the time changes its value. Both fields are expressions of parameters.
struct Switch {
  Id time = 0;
  std::optional<Id> period;  ///< If set, it recurs at `time` plus every whole multiple of this.
};

struct TimeUse {
  std::vector<Switch> switches;
  /// The rates with the input `model.input_count()` for the time inside every switch. With that input held
  /// anywhere between two switches, the rates are smooth up to and including both.
  std::vector<Id> rates;
  bool outside_switches = false;  ///< Whether `rates` still depend on the time itself.
  bool recurring = false;         ///< Whether a switch has a period.
};

/// Finds the comparisons whose sides differ by a linear function of `t`, or of `mod` of a linear function of
/// `t`.
TimeUse find_time_use(Model& model);

}  // namespace ecosweep::model
