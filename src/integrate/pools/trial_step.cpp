#include "integrate/pools/trial_step.hpp"

#include <numeric>

#include "integrate/methods/rodas.hpp"
#include "integrate/methods/tableau.hpp"
#include "model/graph/derivative.hpp"

namespace ecosweep::integrate {

using model::Term;

LaneCode::LaneCode(jit::Routine& into, const System& of, const Slots& with, const jit::Routine* shared_rates)
    : routine(into), system(of), slots(with), n(of.size()), shared_rates_(shared_rates) {}

Terms LaneCode::load_states(std::size_t first) {
  Terms terms;
  for (std::size_t i = 0; i < n; ++i) terms.push_back(load(first + i));
  return terms;
}

// The inputs are x, the time, the coefficients and then the tangent.
Terms LaneCode::import(const model::Graph& graph, std::span<const model::Id> roots, const Terms& x, Term time,
                       const Terms& tangent) {
  const std::size_t count = system.coefficient_count();
  Terms terms;
  for (const model::Id id : routine.graph().import(graph, roots, [&](std::size_t input) {
         if (input <= n) return (input < n ? x[input] : time).id;
         const std::size_t k = input - n - 1;
         return (k < count ? load(slots.coefficients + k) : tangent[k - count]).id;
       })) {
    terms.push_back({&routine.graph(), id});
  }
  return terms;
}

Terms LaneCode::rates(const Terms& x, Term time) {
  if (shared_rates_ == nullptr) return import(system.graph(), system.rate_nodes(), x, time);
  for (std::size_t i = 0; i <= n; ++i) store(slots.scratch + i, i < n ? x[i] : time);
  routine.call(*shared_rates_);
  return load_states(slots.scratch + n + 1);
}

Terms LaneCode::flow(const Terms& x, Term time, const Terms& tangent) {
  Terms values;
  if (tangent.empty()) {
    values = rates(x, time);
  } else {
    model::Graph graph = system.graph();
    std::unordered_map<std::size_t, model::Id> direction;
    for (std::size_t i = 0; i < n; ++i) direction[i] = graph.input(n + 1 + system.coefficient_count() + i);
    std::vector<model::Id> roots = model::differentiate_along(graph, system.rate_nodes(), direction);
    roots.insert(roots.begin(), system.rate_nodes().begin(), system.rate_nodes().end());
    values = import(graph, roots, x, time, tangent);
  }
  const Terms states = calls_rates() ? load_states(slots.scratch) : x;
  for (std::size_t i = 0; i < n; ++i) {
    if (!system.is_logarithm(i)) continue;
    if (!tangent.empty()) values[n + i] = tangent[i] * values[i] + states[i] * values[n + i];
    // Else it would be fused into each sum that uses it, and both factors would stay in registers.
    values[i] = routine.opaque(states[i] * values[i]);
  }
  return values;
}

Terms LaneCode::jacobian(const Terms& x, Term time) {
  model::Graph graph = system.graph();
  const std::vector<model::Id> roots = model::jacobian(graph, system.rate_nodes(), 0, n);
  Terms entries = import(graph, roots, x, time);
  for (std::size_t k = 0; k < n * n; ++k) {
    if (system.is_logarithm(k / n) && !graph.is(roots[k], 0)) entries[k] = entries[k] * x[k / n];
  }
  return entries;
}

Term LaneCode::divergence(const Terms& x, Term time) {
  const Terms entries = jacobian(x, time);
  Term sum = routine.number(0);
  for (std::size_t i = 0; i < n; ++i) sum = sum + entries[i * n + i];
  return sum;
}

namespace {

// One over about twice the size of a state during the step. Meaningless if a population turns negative.
Term inverse_size_of(LaneCode& code, std::size_t i, Term before, Term after) {
  const Term size = code.system.is_population(i)
                        ? (before + code.least) + after
                        : (abs(before) + code.load(code.slots.scale + i)) + abs(after);
  return code.routine.rough_power(size, -1);
}

// Solves linear systems by elimination without pivoting, in which zeros stay zeros. A poor pivot shows as a
// large error, and the shorter step that follows makes the diagonal dominant.
class LaneLu {
 public:
  LaneLu(Terms matrix, std::size_t n) : a_(std::move(matrix)), n_(n), determinant_(a_[0].number(1)) {
    for (std::size_t k = 0; k < n_; ++k) {
      determinant_ = determinant_ * at(k, k);
      at(k, k) = 1 / at(k, k);
      for (std::size_t row = k + 1; row < n_; ++row) {
        if (is_zero(row, k)) continue;
        at(row, k) = at(row, k) * at(k, k);
        for (std::size_t column = k + 1; column < n_; ++column) {
          if (!is_zero(k, column)) at(row, column) = at(row, column) - at(row, k) * at(k, column);
        }
      }
    }
  }

  [[nodiscard]] Term determinant() const { return determinant_; }

  Terms solve(Terms b) {
    for (std::size_t row = 0; row < n_; ++row) {
      for (std::size_t k = 0; k < row; ++k) b[row] = is_zero(row, k) ? b[row] : b[row] - at(row, k) * b[k];
    }
    for (std::size_t row = n_; row-- > 0;) {
      for (std::size_t k = n_; --k > row;) b[row] = is_zero(row, k) ? b[row] : b[row] - at(row, k) * b[k];
      b[row] = b[row] * at(row, row);
    }
    return b;
  }

 private:
  Term& at(std::size_t row, std::size_t column) { return a_[column * n_ + row]; }
  bool is_zero(std::size_t row, std::size_t column) { return determinant_.graph->is(at(row, column).id, 0); }

  Terms a_;
  std::size_t n_;
  Term determinant_;
};

}  // namespace

TrialStep dormand_prince_step(LaneCode& code, Term wanted, const Terms& tangent) {
  const Tableau& tableau = dormand_prince_5();
  const std::size_t n = code.n;
  const std::size_t kept = code.slots.scratch + shared_rates_size(n);
  const Term time = code.load(Slots::time);
  Terms first = code.load_states(Slots::x);
  std::vector<Terms> slopes{tangent.empty() ? code.load_states(code.slots.slope)
                                            : code.flow(first, time, tangent)};
  first.insert(first.end(), tangent.begin(), tangent.end());
  // No register outlives a call, so between calls the slopes wait in the row and are read at each use.
  const auto slope = [&](std::size_t stage, std::size_t i) {
    if (!code.calls_rates()) return slopes[stage][i];
    return code.load(stage == 0 ? code.slots.slope + i : kept + (stage - 1) * n + i);
  };
  const auto combine = [&](const std::vector<double>& weights, std::size_t i) {
    Term sum = wanted.number(0);
    for (std::size_t k = 0; k < weights.size(); ++k)
      sum = weights[k] == 0 ? sum : sum + weights[k] * slope(k, i);
    return sum;
  };

  Terms last = first;
  for (const std::vector<double>& weights : tableau.stages) {
    for (std::size_t i = 0; i < last.size(); ++i)
      last[i] = (code.calls_rates() ? code.load(Slots::x + i) : first[i]) + wanted * combine(weights, i);
    const auto middle = last.begin() + static_cast<std::ptrdiff_t>(n);
    // Rounded, so that the last two stages share what depends on the time alone.
    const double share = std::round(std::accumulate(weights.begin(), weights.end(), 0.0) * 0x1p45) * 0x1p-45;
    slopes.push_back(code.flow({last.begin(), middle}, time + wanted * share, {middle, last.end()}));
    for (std::size_t i = 0; i < last.size(); ++i) {
      if (code.calls_rates()) code.store(kept + (slopes.size() - 2) * n + i, slopes.back()[i]);
      code.routine.compute(slopes.back()[i]);
    }
  }

  TrialStep trial;
  trial.step = wanted;
  trial.order = tableau.order;
  trial.is_sound = trial.cost = wanted.number(1);
  trial.is_logarithm.assign(n, false);
  trial.tangent.assign(last.begin() + static_cast<std::ptrdiff_t>(n), last.end());
  Term sum = wanted.number(0);
  for (std::size_t i = 0; i < n; ++i) {
    const Term before = code.calls_rates() ? code.load(Slots::x + i) : first[i];
    trial.x.push_back(code.calls_rates() ? code.load(code.slots.scratch + i) : last[i]);
    trial.slope.push_back(slope(slopes.size() - 1, i));
    trial.inverse_size.push_back(inverse_size_of(code, i, before, trial.x[i]));
    trial.rise.push_back(trial.x[i] - before);
    trial.first_rate.push_back(slope(0, i));
    const Term error = combine(tableau.error, i) * (2 * wanted * trial.inverse_size[i]);
    sum = sum + error * error;
  }
  trial.last_rate = trial.slope;
  trial.squared_error = sum;
  return trial;
}

// Every population is followed as a logarithm, so that one in a steady decline does not hold the step back.
TrialStep rosenbrock_step(LaneCode& code, Term wanted) {
  const Rodas& method = rodas();
  const std::size_t n = code.n;
  const Term time = code.load(Slots::time);
  const Terms first = code.load_states(Slots::x);
  const auto rates_at = [&](const Terms& x) {
    Terms rates = code.rates(x, time);
    for (std::size_t i = 0; i < n; ++i)
      rates[i] = code.system.is_floored(i) ? rates[i] * (1 / x[i]) : rates[i];
    return rates;
  };
  Terms rates = rates_at(first);

  TrialStep trial;
  Term fastest = wanted.number(code.least);
  for (std::size_t i = 0; i < n; ++i) {
    trial.is_logarithm.push_back(code.system.is_population(i));
    if (trial.is_logarithm[i]) fastest = max(fastest, abs(rates[i]));
  }
  trial.step = min(kMostFoldingsInStep * code.routine.rough_power(fastest, -1), wanted);
  const Term reach = method.gamma * trial.step;
  Terms matrix = code.jacobian(first, time);
  for (std::size_t column = 0; column < n; ++column) {
    for (std::size_t row = 0; row < n; ++row) {
      Term& entry = matrix[column * n + row];
      if (row != column && code.system.is_floored(column)) entry = entry * first[column];
      if (code.system.is_floored(row)) entry = row == column ? entry - rates[row] : entry * (1 / first[row]);
      entry = (row == column ? 1 : 0) - reach * entry;
    }
  }
  LaneLu lu(std::move(matrix), n);

  std::vector<Terms> stages;
  const auto combine = [&](const auto& weights, double factor, std::size_t i) {
    Term sum = wanted.number(0);
    for (std::size_t k = 0; k < std::min(stages.size(), weights.size()); ++k)
      sum = sum + (factor * weights[k]) * stages[k][i];
    return sum;
  };
  const auto state = [&](std::size_t i, Term change) {
    return trial.is_logarithm[i] ? first[i] * call(model::Op::exp, change) : first[i] + change;
  };
  Terms x = first;
  for (std::size_t s = 0; s < Rodas::kStages; ++s) {
    for (std::size_t i = 0; s > 0 && i < n; ++i) x[i] = state(i, combine(method.state_weights[s], 1, i));
    if (s > 0) rates = rates_at(x);
    for (std::size_t i = 0; i < n; ++i)
      rates[i] = combine(method.stage_weights[s], method.gamma, i) + reach * rates[i];
    stages.push_back(lu.solve(rates));
    for (Term& value : stages.back()) code.routine.compute(value = code.routine.opaque(value));
  }

  trial.order = Rodas::kOrderOfError;
  trial.squared_error = wanted.number(0);
  Term furthest = wanted.number(0);
  for (std::size_t i = 0; i < n; ++i) {
    const Term rise = combine(method.state_weights.back(), 1, i) + stages.back()[i];
    const Term slope = code.load(code.slots.slope + i);
    trial.rise.push_back(rise);
    trial.x.push_back(state(i, rise));
    trial.inverse_size.push_back(inverse_size_of(code, i, first[i], trial.x[i]));
    // The rates themselves magnify the error of a fast state, so slopes come from the dense output.
    trial.first_rate.push_back(trial.is_logarithm[i] ? slope / first[i] : slope);
    trial.last_rate.push_back((rise - combine(method.bend, 1, i)) * (1 / trial.step));
    trial.slope.push_back(trial.is_logarithm[i] ? trial.x[i] * trial.last_rate[i] : trial.last_rate[i]);
    const Term error =
        stages.back()[i] * (trial.is_logarithm[i] ? wanted.number(1) : 2 * trial.inverse_size[i]);
    trial.squared_error = trial.squared_error + error * error;
    if (trial.is_logarithm[i]) furthest = max(furthest, abs(rise));
  }
  // A change of sign means that the step is long beside a growing mode, which the method would damp.
  trial.is_sound = (0 < lu.determinant()) * (furthest < 1.2 * kMostFoldingsInStep);
  trial.cost = max(min(furthest, kMostFoldingsInStep) * (1 / kFoldingsPerStep), 1);
  return trial;
}

}  // namespace ecosweep::integrate
