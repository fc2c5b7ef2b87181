#include "model/angles.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "model/graph/evaluator.hpp"
#include "model/graph/term.hpp"

namespace ecosweep::model {
namespace {

constexpr double kWholeTurn = 2 * std::numbers::pi;

bool is_periodic(const Model& model, std::span<const Id> rates, std::size_t angle,
                 std::span<const std::vector<double>> parameter_sets) {
  constexpr std::size_t kTries = 64;
  // Adding a turn rounds the angle, and a steep rate magnifies that.
  constexpr double kSameRate = 1e-9;
  Evaluator evaluate(model.graph, rates);
  std::mt19937 random;
  std::vector<double> inputs(model.input_count());
  for (std::size_t k = 0; k < kTries; ++k) {
    for (std::size_t i = 0; i < model.parameter_input(0); ++i)
      inputs[i] = kWholeTurn * static_cast<double>(random()) / static_cast<double>(std::mt19937::max());
    std::ranges::copy(parameter_sets[k % parameter_sets.size()], inputs.data() + model.parameter_input(0));
    const std::vector<double> before = evaluate(inputs);
    inputs[Model::state_input(angle)] += k % 2 == 0 ? kWholeTurn : -kWholeTurn;
    const std::vector<double> after = evaluate(inputs);
    for (std::size_t i = 0; i < before.size(); ++i) {
      if (std::abs(after[i] - before[i]) > kSameRate * (std::abs(after[i]) + std::abs(before[i])))
        return false;
    }
  }
  return true;
}

}  // namespace

std::vector<std::size_t> wrap_angles(Model& model, std::span<const std::vector<double>> parameter_sets) {
  std::vector<std::size_t> wrapped;
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    if (model.states[i].kind != StateKind::angle) continue;
    const Term angle{&model.graph, model.graph.input(Model::state_input(i))};
    const std::vector<Id> typed = model.rates();
    // An XPPAUT model reads every angle through `mod`. Where that changes nothing, the rates are smoother
    // without.
    std::vector<Id> rates = model.graph.rewrite(
        model.graph, typed, {{call(Op::mod, angle, angle.number(kWholeTurn)).id, angle.id}});
    if (!is_periodic(model, rates, i, parameter_sets)) {
      if (rates != typed && is_periodic(model, typed, i, parameter_sets)) continue;
      const Term within_turn =
          call(Op::mod, angle + std::numbers::pi, angle.number(kWholeTurn)) - std::numbers::pi;
      rates = model.graph.rewrite(model.graph, typed, {{angle.id, within_turn.id}});
      wrapped.push_back(i);
    }
    for (std::size_t j = 0; j < rates.size(); ++j) model.states[j].rate = rates[j];
  }
  return wrapped;
}

}  // namespace ecosweep::model
