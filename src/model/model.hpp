#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/graph/graph.hpp"

namespace ecosweep::model {

enum class StateKind : std::uint8_t { population, real, angle };

struct State {
  std::string name;
  StateKind kind = StateKind::population;
  Id rate = 0;
  std::optional<Id> extinction_threshold = {};  ///< An expression of parameters.
  bool is_remainder =
      false;  ///< What some shares leave of their total. It was not typed, and is not reported.
};

/// A system of differential equations. The inputs of its graph are the time, then the states, then the
/// parameters.
struct Model {
  static constexpr std::size_t kTimeInput = 0;

  Graph graph;
  std::vector<State> states;
  std::vector<std::string> parameters;
  std::optional<Id> forcing_period;  ///< An expression of parameters.
  std::optional<Id> forcing_ends;    ///< An expression of parameters.

  [[nodiscard]] static std::size_t state_input(std::size_t state) { return 1 + state; }
  [[nodiscard]] std::size_t parameter_input(std::size_t parameter) const {
    return 1 + states.size() + parameter;
  }
  [[nodiscard]] std::size_t input_count() const { return parameter_input(parameters.size()); }

  [[nodiscard]] std::vector<Id> rates() const {
    std::vector<Id> ids;
    ids.reserve(states.size());
    for (const State& state : states) ids.push_back(state.rate);
    return ids;
  }

  /// Every place in the model that names a node of its graph.
  std::vector<Id*> expressions() {
    std::vector<Id*> places;
    for (State& state : states) {
      places.push_back(&state.rate);
      if (state.extinction_threshold) places.push_back(&*state.extinction_threshold);
    }
    if (forcing_period) places.push_back(&*forcing_period);
    if (forcing_ends) places.push_back(&*forcing_ends);
    return places;
  }
};

}  // namespace ecosweep::model
