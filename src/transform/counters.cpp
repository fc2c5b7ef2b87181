#include "transform/counters.hpp"

#include <algorithm>
#include <cmath>

#include "model/graph/term.hpp"
#include "transform/pace.hpp"
#include "transform/total_search.hpp"

namespace ecosweep::transform {

std::vector<std::size_t> find_counters(const Subject& subject) {
  const model::Model& model = subject.model;
  const std::vector<std::size_t> read = model.graph.inputs_of(model.rates());
  std::vector<std::size_t> counters;
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    if (model.states[i].kind != model::StateKind::angle &&
        !std::ranges::binary_search(read, model::Model::state_input(i)))
      counters.push_back(i);
  }
  if (counters.empty() || counters.size() == model.states.size()) return {};
  // A counter that is bounded at a few points only is still one, so this takes a point inside the sweep.
  const std::vector<double> inputs = subject.sample()[0];
  const std::span start = std::span(inputs).subspan(model::Model::state_input(0), model.states.size());
  for (const Total& total :
       TotalFinder(subject).at(std::span(inputs).subspan(model.parameter_input(0)), start, start)) {
    const bool alone = std::ranges::count(total.weights, 0.0) + 1 == std::ssize(total.weights);
    if (total.bounds_members || alone)
      std::erase_if(counters, [&](std::size_t i) { return total.weights[i] != 0; });
  }
  return counters;
}

CountingRates::CountingRates(const Subject& subject, std::vector<std::size_t> counters)
    : Transform(subject), counters_(std::move(counters)) {
  Pace pace(model_);
  const std::vector<double> sizes = subject.sizes();
  std::vector<std::vector<double>> sample = subject.sample();
  double logarithm = 0;
  for (std::vector<double>& inputs : sample) {
    std::ranges::copy(sizes, &inputs[model::Model::state_input(0)]);
    logarithm += std::log(pace(inputs)) / static_cast<double>(sample.size());
  }
  std::vector<model::Id> rates;
  for (const std::size_t i : counters_) {
    model::State& state = model_.states[i];
    rates.push_back(state.rate);
    const model::Term mean{&model_.graph, model_.graph.input(model::Model::state_input(i))};
    state = {state.name, model::StateKind::real,
             (std::exp(logarithm) * (model::Term{&model_.graph, state.rate} - mean)).id};
  }
  rates_ = model::Evaluator(model_.graph, rates);
}

// A start at an equilibrium of the other states is then one of all.
bool CountingRates::complete(std::span<const double> parameters, std::span<double> start) const {
  std::vector<double> inputs(model_.input_count());
  std::ranges::copy(parameters, std::ranges::copy(start, &inputs[model::Model::state_input(0)]).out);
  const std::vector<double> rates = model::Evaluator(rates_)(inputs);
  for (std::size_t k = 0; k < counters_.size(); ++k)
    start[counters_[k]] = std::isfinite(rates[k]) ? rates[k] : 0;
  return true;
}

}  // namespace ecosweep::transform
