#include "classify/equilibrium/higher_order.hpp"

#include "model/graph/derivative.hpp"
#include "numerics/centre_manifold.hpp"

namespace ecosweep::classify {
namespace {

using numerics::dense::Vector;

Vector derivative_of_rates(const integrate::System& system, const integrate::ParameterPoint& parameter_point,
                           const NeutralEquilibrium& equilibrium, std::span<const Vector> directions) {
  const Indices& free = equilibrium.free;
  model::Graph graph = system.graph();
  std::vector<model::Id> roots;
  for (const std::size_t i : free) {
    const model::Id rate = system.rate_nodes()[i];
    roots.push_back(system.is_logarithm(i) ? graph.apply(model::Op::multiply, graph.input(i), rate) : rate);
  }
  for (const Vector& direction : directions) {
    std::unordered_map<std::size_t, model::Id> along;
    for (std::size_t k = 0; k < free.size(); ++k) along[free[k]] = graph.constant(direction.data()[k]);
    roots = model::differentiate_along(graph, roots, along);
  }
  std::vector<double> inputs(equilibrium.x.begin(), equilibrium.x.end());
  inputs.push_back(parameter_point.settling_time());
  std::copy_n(parameter_point.settled_coefficients(), system.coefficient_count(), std::back_inserter(inputs));
  Vector values(free.size());
  model::Evaluator(graph, roots)(inputs, {values.data(), free.size()});
  return values;
}

}  // namespace

bool holds_at_higher_order(const integrate::System& system, const integrate::ParameterPoint& parameter_point,
                           Field& field, const NeutralEquilibrium& equilibrium) {
  const Indices& free = equilibrium.free;
  const auto for_each_free = [&](const auto& value_of) {
    Vector values(free.size());
    std::ranges::transform(free, values.data(), value_of);
    return values;
  };
  const auto displace = [&](const Vector& by) {
    field.set_state(equilibrium.x);
    for (std::size_t k = 0; k < free.size(); ++k) field[free[k]] += by.data()[k];
  };
  numerics::dense::LocalFlow flow;
  flow.widths = for_each_free([&](std::size_t i) { return equilibrium.scale[i]; });
  flow.jacobian.resize(flow.widths.size(), flow.widths.size());
  double* entry = flow.jacobian.data();
  for (const std::size_t j : free) {
    flow.cannot_fall.push_back(system.is_population(j) && equilibrium.x[j] == 0);
    for (const std::size_t i : free)
      *entry++ = equilibrium.jacobian(i, j) * equilibrium.scale[i] / equilibrium.scale[j];
  }
  flow.rates = [&](const Vector& by) {
    displace(by);
    field.evaluate();
    return for_each_free([&](std::size_t i) { return field.flow(i); });
  };
  flow.rounding = [&](const Vector& by) {
    displace(by);
    field.measure();
    return for_each_free([&](std::size_t i) {
      return Field::kRounding * field.magnitude(i) * (system.is_logarithm(i) ? std::abs(field[i]) : 1);
    });
  };
  flow.derivative = [&](std::span<const Vector> directions) {
    return derivative_of_rates(system, parameter_point, equilibrium, directions);
  };
  return holds_on_centre_manifold(flow, equilibrium.neutral, equilibrium.frequency);
}

}  // namespace ecosweep::classify
