#include "transform/probes.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "model/graph/derivative.hpp"
#include "model/graph/term.hpp"

namespace ecosweep::transform {
namespace {

// Two ways to size the states, times two ways to size a replaced function.
constexpr std::size_t kKindsOfProbe = 4;
// States lie within this factor of their sizes, and times under the second.
constexpr double kSpreadOfStates = 30;
constexpr double kLatestTime = 1e3;

// Replaces functions by random values, which are read from pairs of new inputs.
class Randomiser {
 public:
  Randomiser(const model::Model& model, Probes::Replaced replaced)
      : graph(model.graph),
        input_count(model.input_count()),
        first_parameter_(model.parameter_input(0)),
        replaced_(replaced) {}

  std::vector<model::Id> copy(std::span<const model::Id> roots) {
    std::vector<model::Id> copies(graph.size());
    moves_.assign(graph.size(), 0);
    for (const model::Id id : graph.reachable(roots)) {
      const model::Node node = graph[id];
      for (const model::Id operand : node.used()) moves_[id] |= moves_[operand];
      if (node.op == model::Op::input && node.input_index() < first_parameter_)
        moves_[id] = node.input_index() == model::Model::kTimeInput ? kWithTime : kWithStates;
      const auto [a, b, c] = node.operands;
      if (node.used().empty() || moves_[id] == 0) {
        copies[id] = id;
      } else if (node.op == model::Op::select && is_replaced(a)) {
        const model::Term chosen = share(a);
        copies[id] = (chosen * term(copies[b]) + (1 - chosen) * term(copies[c])).id;
      } else if (has(node.op, model::kCompares) && is_replaced(id)) {
        copies[id] = share(id).id;
      } else if (replaced_ == Probes::Replaced::every_function && node.op != model::Op::select &&
                 !has(node.op, model::kRational)) {
        copies[id] = stand_in(id).id;
      } else {
        copies[id] = graph.apply(node.op, copies[a], copies[b], copies[c]);
      }
    }
    std::vector<model::Id> result;
    for (const model::Id root : roots) result.push_back(copies[root]);
    return result;
  }

  model::Graph graph;
  std::size_t input_count;

 private:
  static constexpr unsigned kWithTime = 1;
  static constexpr unsigned kWithStates = 2;

  model::Term term(model::Id id) { return {&graph, id}; }
  [[nodiscard]] bool is_replaced(model::Id condition) const {
    return replaced_ == Probes::Replaced::every_function ? moves_[condition] != 0
                                                         : moves_[condition] == kWithTime;
  }

  // The first of a node's pair lies between 0 and 1. So does the second, or else it is 0.
  model::Term share(model::Id id, std::size_t which = 0) {
    const auto [pair, is_new] = pairs_.try_emplace(id, input_count);
    input_count += is_new ? 2 : 0;
    return term(graph.input(pair->second + which));
  }

  // As large as the function, so that it neither hides other terms nor is hidden; or else not zero.
  model::Term stand_in(model::Id id) {
    const model::Term size = abs(term(id));
    const model::Term first = share(id);
    return select(size < std::numeric_limits<double>::max(), size, size.number(0)) * first + share(id, 1);
  }

  std::size_t first_parameter_;
  Probes::Replaced replaced_;
  std::vector<unsigned> moves_;
  std::unordered_map<model::Id, std::size_t> pairs_;
};

}  // namespace

Probes::Probes(const model::Model& model, std::span<const model::Id> roots, std::span<const double> sizes,
               Replaced replaced)
    : states_(model.states.size()), inputs_(roots.size() + kKindsOfProbe), samples_{roots.size(), {}} {
  Randomiser randomiser(model, replaced);
  std::vector<model::Id> outputs = randomiser.copy(roots);
  std::ranges::copy(model::magnitudes(randomiser.graph, outputs), std::back_inserter(outputs));
  evaluator_ = model::Evaluator(randomiser.graph, outputs);
  cost_ = inputs_.size() * (randomiser.graph.size() + roots.size() * roots.size());

  std::mt19937_64 random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): every run must find the same.
  const auto uniform = [&] { return std::ldexp(static_cast<double>(random() >> 11), -53); };
  const double largest = std::ranges::max(sizes);
  for (std::size_t k = 0; k < inputs_.size(); ++k) {
    std::vector<double>& inputs = inputs_[k];
    inputs.resize(randomiser.input_count);
    inputs[model::Model::kTimeInput] = std::pow(kLatestTime, uniform());
    // A population that starts rare may become as common as the others.
    for (std::size_t i = 0; i < states_; ++i) {
      const bool negative = model.states[i].kind != model::StateKind::population && uniform() < 0.5;
      inputs[model::Model::state_input(i)] = (negative ? -1 : 1) * (k % 2 == 0 ? sizes[i] : largest) *
                                             std::pow(kSpreadOfStates, 2 * uniform() - 1);
    }
    for (std::size_t pair = model.input_count(); pair < inputs.size(); pair += 2) {
      inputs[pair] = uniform();
      inputs[pair + 1] = k / 2 % 2 == 0 ? uniform() : 0;
    }
  }
}

const numerics::Samples& Probes::all(std::span<const double> parameters) {
  return take(inputs_.size(), parameters, {});
}

const numerics::Samples& Probes::few(std::span<const double> parameters, const Move& move) {
  return take(kKindsOfProbe, parameters, move);
}

const numerics::Samples& Probes::take(std::size_t count, std::span<const double> parameters,
                                      const Move& move) {
  const std::size_t width = 2 * samples_.width;
  samples_.rows.resize(count * width);
  std::size_t kept = 0;
  std::vector<double> moved;
  for (std::vector<double>& fixed : std::span(inputs_).first(count)) {
    const std::span<double> inputs = move ? (moved = fixed) : fixed;
    std::ranges::copy(parameters, inputs.subspan(model::Model::state_input(states_)).begin());
    if (move) move(inputs.subspan(model::Model::state_input(0), states_));
    const std::span row = std::span(samples_.rows).subspan(kept, width);
    evaluator_(inputs, row);
    if (std::ranges::all_of(row, [](double value) { return std::isfinite(value); })) kept += width;
  }
  samples_.rows.resize(kept);
  return samples_;
}

}  // namespace ecosweep::transform
