#include "integrate/system.hpp"

#include <algorithm>

#include "model/graph/derivative.hpp"
#include "model/graph/factor.hpp"
#include "transform/guards.hpp"
#include "transform/hoist.hpp"
#include "transform/ramps.hpp"

namespace ecosweep::integrate {
namespace {

using model::Id;
using model::Model;

// Known numbers simplify the rates: an immigration of 0 leaves x·g, and a power of 2 a product.
Model with_fixed_parameters(const sweep::Plan& plan) {
  const Model& source = plan.model;
  Model model{{}, source.states, source.parameters, source.forcing_period, source.forcing_ends};
  model.graph.import_in_place(source.graph, model.expressions(), [&](std::size_t input) {
    const std::size_t first = source.parameter_input(0);
    const std::optional<double> fixed = input >= first ? plan.fixed_parameters[input - first] : std::nullopt;
    return fixed ? model.graph.constant(*fixed) : model.graph.input(input);
  });
  return model;
}

// Stores `roots` in the routine's last array, reading each input from the place that `place_of` gives.
// After the first `always`, zeros are left out: the Jacobian of a large model is mostly those.
void tabulate(jit::Routine& routine, const model::Graph& graph, std::span<const Id> roots,
              const std::function<jit::Place(std::size_t)>& place_of, std::size_t always = SIZE_MAX) {
  const auto copies = routine.graph().import(
      graph, roots, [&](std::size_t input) { return routine.load(place_of(input)).id; });
  for (std::size_t i = 0; i < copies.size(); ++i) {
    if (i < always || !graph.is(roots[i], 0)) routine.store({2, i}, {&routine.graph(), copies[i]});
  }
}

void tabulate_hoisted(jit::Routine& routine, const model::Graph& graph, std::span<const Id> roots,
                      std::size_t states) {
  tabulate(
      routine, graph, roots,
      [&](std::size_t input) {
        return input <= states ? jit::Place{0, input} : jit::Place{1, input - states - 1};
      },
      states);
}

}  // namespace

System::System(const sweep::Plan& plan, Coordinate factored)
    : model_(with_fixed_parameters(plan)), time_use_(model::find_time_use(model_)), factored_(factored) {
  model::Graph& graph = model_.graph;
  const std::size_t n = model_.states.size();
  const std::size_t held_time = model_.input_count();
  const std::size_t first_parameter = model_.parameter_input(0);
  std::vector<Id> typed = time_use_.rates;
  if (model_.forcing_ends) {
    typed = graph.import(graph, typed, [&](std::size_t input) {
      const bool is_time = input == Model::kTimeInput || input == held_time;
      return is_time ? graph.apply(model::Op::min, graph.input(input), *model_.forcing_ends)
                     : graph.input(input);
    });
  }
  // An ensemble is asked for the state at a time, to many digits, so its thresholds stay sharp.
  const std::vector<Id> rates = choose_coordinates(typed, plan.settings.until.has_value());
  brief_switches_ = BriefSwitches(model_, typed);

  const transform::Hoisted hoisted =
      transform::hoist(graph, rates, [&](std::size_t input) { return input < first_parameter; });
  coefficient_count_ = hoisted.coefficients.size();
  std::unordered_map<Id, Id> inputs{{graph.input(Model::kTimeInput), graph_.input(n)}};
  for (std::size_t i = 0; i < n; ++i) inputs[graph.input(Model::state_input(i))] = graph_.input(i);
  for (std::size_t i = 0; i < coefficient_count_; ++i)
    inputs[hoisted.coefficients[i]] = graph_.input(n + 1 + i);
  rates_ = graph_.rewrite(graph, hoisted.rates, std::move(inputs));
  const std::vector<bool> moving = moving_nodes();
  has_kinks_ = std::ranges::any_of(graph_.reachable(rates_), [&](Id id) {
    // A choice by a switch is smooth until the next one. A choice by a state has a comparison under it.
    return moving[id] && has(graph_[id].op, model::kCorner | model::kJump);
  });

  jit::Routine coefficients(false);
  tabulate(coefficients, graph, hoisted.coefficients, [&](std::size_t input) {
    return input == held_time ? jit::Place{1, 0} : jit::Place{0, input - first_parameter};
  });
  jit::Routine fast_rates(true);
  tabulate_hoisted(fast_rates, graph_, rates_, n);
  const auto as_typed = [&](std::size_t input) {
    if (input == Model::kTimeInput || input == held_time)
      return jit::Place{0, input == held_time ? n + 1 : n};
    return input < first_parameter ? jit::Place{0, input - 1} : jit::Place{1, input - first_parameter};
  };
  jit::Routine typed_rates(false);
  tabulate(typed_rates, graph, typed, as_typed);
  jit::Routine watched(false);
  tabulate(watched, graph, brief_switches_.nodes, as_typed);
  std::vector<const jit::Routine*> routines{&coefficients, &fast_rates, &typed_rates};
  if (!brief_switches_.nodes.empty()) routines.push_back(&watched);
  basics_ = std::make_unique<jit::Program>(routines, jit::Shape{});
}

std::vector<bool> System::moving_nodes() const {
  std::vector<bool> moving(graph_.size());
  for (const Id id : graph_.reachable(rates_)) {
    const model::Node& node = graph_[id];
    moving[id] = node.op == model::Op::input
                     ? node.input_index() <= size()
                     : std::ranges::any_of(node.used(), [&](Id operand) { return moving[operand]; });
  }
  return moving;
}

// Returns the rates of the coordinates.
std::vector<Id> System::choose_coordinates(const std::vector<Id>& typed, bool sharp) {
  const std::size_t n = typed.size();
  guarded_divisors_ = transform::guarded_divisors(model_, typed);
  // Each rate twice: as it is, and given that its own population is present.
  std::vector<Id> rates = typed;
  for (std::size_t i = 0; i < n; ++i) rates.push_back(transform::assume_present(model_, typed[i], i));
  rates = transform::drop_idle_guards(model_, rates);
  if (!sharp) rates = transform::soften(model_, rates);
  for (std::size_t i = 0; i < n; ++i) {
    const model::StateKind kind = model_.states[i].kind;
    if (kind != model::StateKind::population) {
      coordinates_.push_back(kind == model::StateKind::real ? Coordinate::real : Coordinate::angle);
      continue;
    }
    const std::optional<Id> per_capita = model::factor_out(model_.graph, rates[n + i], Model::state_input(i));
    coordinates_.push_back(per_capita ? factored_ : Coordinate::floored);
    if (is_logarithm(i) && per_capita) rates[i] = transform::growth_when_rare(model_, *per_capita, i);
    if (!per_capita) rates[i] = transform::guard_own_ratios(model_, rates[i], i, guarded_divisors_);
    has_floors_ = has_floors_ || has_floor(i);
  }
  rates.resize(n);
  // Each guarded population in a rate doubles its size. Past this factor, guards are read as typed.
  constexpr std::size_t kLargestGrowth = 64;
  const std::size_t first_size = model_.graph.size();
  for (std::size_t i = 0; i < n && model_.graph.size() < kLargestGrowth * first_size; ++i) {
    if (is_floored(i)) rates = transform::slide_along_zero(model_, std::move(rates), i);
  }
  return rates;
}

const jit::Program& System::derivatives() const {
  if (const jit::Program* ready = derivatives_ready_.load(std::memory_order_acquire)) return *ready;
  std::call_once(derivatives_once_, [&] {
    model::Graph graph = graph_;
    std::vector<Id> entries = model::jacobian(graph, rates_, 0, size() + 1);
    entries.insert(entries.begin(), rates_.begin(), rates_.end());
    jit::Routine linearisation(true);
    tabulate_hoisted(linearisation, graph, entries, size());
    jit::Routine sizes(true);
    tabulate_hoisted(sizes, graph, model::magnitudes(graph, rates_), size());
    derivatives_ = std::make_unique<jit::Program>(std::vector<const jit::Routine*>{&linearisation, &sizes},
                                                  jit::Shape{});
    derivatives_ready_.store(derivatives_.get(), std::memory_order_release);
  });
  return *derivatives_;
}

}  // namespace ecosweep::integrate
