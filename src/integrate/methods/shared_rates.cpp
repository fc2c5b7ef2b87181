#include "integrate/methods/shared_rates.hpp"

namespace ecosweep::integrate {
namespace {

using model::Id;
using model::Op;

bool is_additive(Op op) { return op == Op::add || op == Op::subtract || op == Op::negate; }

// A sum as weights of the states, and its other terms with their signs.
struct LongSum {
  Id node = 0;
  std::vector<double> weights;
  std::vector<std::pair<Id, bool>> rest;
};

class SumFinder {
 public:
  explicit SumFinder(const System& system)
      : graph_(system.graph()), n_(system.size()), is_inner_(graph_.size()) {
    nodes_ = graph_.reachable(system.rate_nodes());
    std::vector<int> uses(graph_.size());
    for (const Id root : system.rate_nodes()) uses[root] = 2;
    for (const Id id : nodes_) {
      for (const Id operand : graph_[id].used()) uses[operand] += is_additive(graph_[id].op) ? 1 : 2;
    }
    // A short sum that two rows happen to share is taken apart for each.
    std::vector<std::size_t> terms(graph_.size(), 1);
    for (const Id id : nodes_) {
      if (!is_additive(graph_[id].op)) continue;
      terms[id] = 0;
      for (const Id operand : graph_[id].used()) terms[id] += is_inner_[operand] ? terms[operand] : 1;
      is_inner_[id] = uses[id] == 1 || terms[id] < kFewestTerms;
    }
    for (const Id id : nodes_) {
      if (is_additive(graph_[id].op) && uses[id] > 1) ends_.push_back(id);
    }
  }

  // Those that hold at least half the states, since a row costs the same however many do.
  [[nodiscard]] std::vector<LongSum> find() const {
    std::vector<LongSum> sums;
    for (const Id end : ends_) {
      LongSum sum = take_apart(end);
      const std::size_t count = n_ - static_cast<std::size_t>(std::ranges::count(sum.weights, 0));
      if (count >= kFewestTerms && 2 * count >= n_ && sums.size() < 2 * n_) sums.push_back(std::move(sum));
    }
    return sums;
  }

 private:
  static constexpr std::size_t kFewestTerms = 6;

  [[nodiscard]] bool is_state(Id id) const {
    return graph_[id].op == Op::input && graph_[id].input_index() < n_;
  }

  [[nodiscard]] LongSum take_apart(Id end) const {
    LongSum sum{end, std::vector<double>(n_), {}};
    std::vector<std::pair<Id, bool>> open{{end, false}};
    while (!open.empty()) {
      const auto [id, negative] = open.back();
      open.pop_back();
      const model::Node& node = graph_[id];
      auto [a, b, unused] = node.operands;
      if (node.op == Op::multiply && is_state(a)) std::swap(a, b);
      if (id == end || is_inner_[id]) {
        open.emplace_back(a, negative != (node.op == Op::negate));
        if (node.op != Op::negate) open.emplace_back(b, negative != (node.op == Op::subtract));
      } else if (is_state(id)) {
        sum.weights[node.input_index()] += negative ? -1 : 1;
      } else if (node.op == Op::multiply && graph_[a].op == Op::constant && is_state(b)) {
        sum.weights[graph_[b].input_index()] += negative ? -graph_[a].value : graph_[a].value;
      } else {
        sum.rest.emplace_back(id, negative);
      }
    }
    return sum;
  }

  const model::Graph& graph_;
  std::size_t n_;
  std::vector<Id> nodes_, ends_;
  std::vector<bool> is_inner_;
};

}  // namespace

void write_shared_rates(jit::Routine& routine, const System& system, std::size_t first,
                        std::size_t coefficients) {
  constexpr std::size_t kFewestSums = 4;
  const std::size_t n = system.size();
  const std::size_t first_sum = first + 2 * n + 1;
  std::vector<LongSum> sums = SumFinder(system).find();
  if (sums.size() < kFewestSums) sums.clear();
  std::vector<std::vector<double>> matrix;
  for (const LongSum& sum : sums) matrix.push_back(sum.weights);
  if (!sums.empty()) routine.multiply(std::move(matrix), {2, first}, {2, first_sum});

  model::Graph& graph = routine.graph();
  std::unordered_map<Id, Id> replaced;
  for (const Id id : system.graph().reachable(system.rate_nodes())) {
    if (system.graph()[id].op != Op::input) continue;
    const std::size_t input = system.graph()[id].input_index();
    replaced[id] = routine.load({2, input <= n ? first + input : coefficients + input - n - 1}).id;
  }
  for (std::size_t row = 0; row < sums.size(); ++row) {
    Id value = routine.load({2, first_sum + row}).id;
    for (const auto& [term, negative] : sums[row].rest)
      value = graph.apply(negative ? Op::subtract : Op::add, value,
                          graph.rewrite(system.graph(), {&term, 1}, replaced)[0]);
    replaced[sums[row].node] = value;
  }
  std::vector<model::Term> rates;
  for (const Id id : graph.rewrite(system.graph(), system.rate_nodes(), std::move(replaced)))
    rates.push_back({&graph, id});
  routine.store_together({2, first + n + 1}, rates);
}

}  // namespace ecosweep::integrate
