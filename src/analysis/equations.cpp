#include "analysis/equations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "ecosweep/errors.hpp"
#include "model/graph/term.hpp"
#include "model/switches.hpp"
#include "transform/guards.hpp"

namespace ecosweep::analysis {
namespace {

using model::Id;

// Later than any switch, yet small enough to be multiplied.
constexpr double kEndOfTime = 1e200;
constexpr std::uint64_t kStartsTaken = 16;

const sweep::Dimension* axis_of(const sweep::Plan& plan) {
  const auto axis = std::ranges::find_if(plan.parameter_dimensions, [](const sweep::Dimension& dimension) {
    return std::ranges::adjacent_find(dimension.values, std::not_equal_to{}) != dimension.values.end();
  });
  return axis == plan.parameter_dimensions.end() ? nullptr : &*axis;
}

// The lasting rates in a new graph, where the time, if it is left, is the input after the axis.
Equations lasting_equations(const sweep::Plan& plan, model::Model model, std::span<const AlongAxis> added) {
  const sweep::Dimension* axis = axis_of(plan);
  const std::size_t count = model.states.size();
  std::vector<Id> rates = transform::drop_idle_guards(model, model.rates());
  for (std::size_t i = 0; i < count; ++i) model.states[i].rate = rates[i];
  bool recurring = false;
  if (model.forcing_ends) {
    rates = model.graph.rewrite(model.graph, rates,
                                {{model.graph.input(model::Model::kTimeInput), *model.forcing_ends}});
  } else {
    model::TimeUse use = model::find_time_use(model);
    rates = std::move(use.rates);
    recurring = use.recurring;
  }
  rates = transform::drop_idle_guards(model, rates);
  Equations equations;
  model::Graph& graph = equations.graph;
  std::vector<double> values(plan.model.parameters.size());
  plan.make_cursor()->parameters(0, values);
  const std::function<Id(std::size_t)> replace = [&](std::size_t input) {
    if (input == model.input_count() && !recurring) return graph.constant(kEndOfTime);
    if (input == model::Model::kTimeInput || input == model.input_count()) return graph.input(count + 1);
    if (input < model.parameter_input(0)) return graph.input(input - model::Model::state_input(0));
    const std::size_t index = input - model.parameter_input(0);
    if (index >= values.size()) {
      const AlongAxis& value = added[index - values.size()];
      const model::Term along{&graph, graph.input(count)};
      return (value.constant + value.linear * along + value.inverse / along).id;
    }
    if (const auto& derived = plan.derived_parameters[index]; derived && !plan.fixed_parameters[index])
      return graph.import(model.graph, {&*derived, 1}, replace)[0];
    return axis != nullptr && model.parameters[index] == axis->long_name ? graph.input(count)
                                                                         : graph.constant(values[index]);
  };
  equations.rates = graph.import(model.graph, rates, replace);
  for (std::size_t p = 0; p < model.parameters.size(); ++p)
    equations.parameters.push_back(replace(model.parameter_input(p)));
  for (const model::State& state : model.states) equations.kinds.push_back(state.kind);
  return equations;
}

bool depend_on_time(const Equations& equations) {
  return std::ranges::binary_search(equations.graph.inputs_of(equations.rates), equations.rates.size() + 1);
}

std::vector<std::vector<double>> some_starts(const sweep::Plan& plan) {
  std::vector<std::uint64_t> points{0};
  std::vector<double> axis{0};
  if (const sweep::Dimension* dimension = axis_of(plan)) {
    axis = dimension->values;
    const auto [lowest, highest] = std::ranges::minmax_element(axis);
    points = {static_cast<std::uint64_t>(lowest - axis.begin()), axis.size() / 2,
              static_cast<std::uint64_t>(highest - axis.begin())};
  }
  const auto cursor = plan.make_cursor();
  const std::uint64_t taken = std::min(kStartsTaken, plan.start_count());
  std::vector<double> parameters(plan.model.parameters.size());
  std::vector<std::vector<double>> starts;
  for (const std::uint64_t point : points) {
    cursor->parameters(point, parameters);
    for (std::uint64_t k = 0; k < taken; ++k) {
      std::vector<double> start(plan.model.states.size());
      cursor->start(k * (plan.start_count() - 1) / std::max<std::uint64_t>(taken - 1, 1), parameters, start);
      std::ranges::replace_if(
          start, [](double value) { return !std::isfinite(value); }, 0.0);
      start.push_back(axis[point]);
      starts.push_back(std::move(start));
    }
  }
  return starts;
}

// The parameters that differ between points of their own accord.
std::vector<std::size_t> swept_parameters(const sweep::Plan& plan) {
  std::vector<std::size_t> swept;
  for (std::size_t i = 0; i < plan.model.parameters.size(); ++i) {
    if (!plan.fixed_parameters[i] && !plan.derived_parameters[i]) swept.push_back(i);
  }
  return swept;
}

// The flags that fix every swept parameter but `kept` at a value that the sweep visits.
std::string fixing_flags(const sweep::Plan& plan, std::string_view kept = {}) {
  std::vector<double> values(plan.model.parameters.size());
  std::uint64_t middle = 0;
  for (const auto& dimension : plan.parameter_dimensions)
    middle = middle * dimension.size + dimension.size / 2;
  plan.make_cursor()->parameters(middle, values);
  std::string flags;
  for (const std::size_t i : swept_parameters(plan)) {
    if (plan.model.parameters[i] != kept)
      flags += fmt::format(" --set {}={:.6g}", plan.model.parameters[i], values[i]);
  }
  return flags;
}

}  // namespace

bool is_forced(const sweep::Plan& plan) { return depend_on_time(lasting_equations(plan, plan.model, {})); }

Equations equations_of(const sweep::Plan& plan) { return equations_of(plan, plan.model, {}); }

Equations equations_of(const sweep::Plan& plan, const model::Model& model, std::span<const AlongAxis> added) {
  Equations equations = lasting_equations(plan, model, added);
  if (depend_on_time(equations)) {
    throw InputError(
        "the rates go on depending on t, so they have no equilibria. Set the forcing's amplitude to 0 with "
        "--set, or "
        "freeze it at one moment with --set model.forcing_ends=TIME");
  }
  equations.starts = some_starts(plan);
  return equations;
}

void require_one_point(const sweep::Plan& plan, std::string_view command) {
  if (plan.point_count() == 1) return;
  throw InputError(
      fmt::format("`{}` works at one parameter point, but this sweep has {}. Choose one, for example with{}",
                  command, plan.point_count(), fixing_flags(plan)));
}

const sweep::Dimension& require_one_axis(const sweep::Plan& plan) {
  const sweep::Dimension* axis = axis_of(plan);
  if (axis == nullptr) {
    const auto swept = swept_parameters(plan);
    const auto& names = plan.model.parameters;
    const std::string name = names.empty() ? "NAME" : names[swept.empty() ? 0 : swept[0]];
    throw InputError(fmt::format(
        "`bifurcations` follows one parameter axis, but this sweep has none. Give one, for example with "
        "--set '{}={{ from = 0.1, to = 2, points = 50 }}'{}",
        name, fixing_flags(plan, name)));
  }
  if (plan.point_count() > axis->size) {
    throw InputError(
        fmt::format("`bifurcations` follows one parameter axis, but this sweep varies more. To follow {}, "
                    "fix the rest, for "
                    "example with{}",
                    axis->long_name, fixing_flags(plan, axis->long_name)));
  }
  return *axis;
}

}  // namespace ecosweep::analysis
