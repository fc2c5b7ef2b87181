#include "transform/pace.hpp"

#include <algorithm>
#include <cmath>

#include "model/graph/derivative.hpp"

namespace ecosweep::transform {
namespace {

// The geometric mean of the least and the greatest that are positive and finite, or 0.
double middle_of(std::span<const double> rates) {
  double least = INFINITY;
  double most = 0;
  for (const double rate : rates) {
    if (!std::isnormal(rate)) continue;
    least = std::min(least, rate);
    most = std::max(most, rate);
  }
  return most > 0 ? std::sqrt(least) * std::sqrt(most) : 0;
}

}  // namespace

// The roots are how fast each rate answers to its own state, then how fast each state turns over, and the
// frequency of any forcing.
Pace::Pace(const model::Model& model) : states_(model.states.size()) {
  constexpr double kAfterEverySwitch = 1e30;
  model::Graph graph = model.graph;
  std::vector<model::Id> roots;
  for (std::size_t i = 0; i < states_; ++i)
    roots.push_back(model::differentiate(graph, {&model.states[i].rate, 1}, model::Model::state_input(i))[0]);
  for (std::size_t i = 0; i < states_; ++i)
    roots.push_back(
        graph.apply(model::Op::divide, model.states[i].rate, graph.input(model::Model::state_input(i))));
  roots.push_back(model.forcing_period
                      ? graph.apply(model::Op::divide, graph.constant(1), *model.forcing_period)
                      : graph.constant(0));
  const model::Id time =
      model.forcing_ends.value_or(model.forcing_period.value_or(graph.constant(kAfterEverySwitch)));
  roots =
      graph.rewrite(graph, model::magnitudes(graph, roots), {{graph.input(model::Model::kTimeInput), time}});
  evaluator_ = model::Evaluator(graph, roots);
  values_.resize(roots.size());
}

double Pace::operator()(std::span<const double> inputs) {
  evaluator_(inputs, values_);
  const std::span<const double> values = values_;
  double pace = middle_of(values.first(states_));
  if (pace == 0) pace = middle_of(values.subspan(states_, states_));
  pace = std::max(pace, middle_of(values.last(1)));
  return pace > 0 ? pace : 1;
}

}  // namespace ecosweep::transform
