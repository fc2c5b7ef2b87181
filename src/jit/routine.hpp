// Straight-line code over arrays of lanes: what the compiler takes.
#pragma once

#include <algorithm>
#include <unordered_set>
#include <vector>

#include "model/graph/term.hpp"

namespace ecosweep::jit {

/// Slot `slot` of the routine's argument number `array`. A slot holds one number for each lane.
struct Place {
  std::size_t array = 0;
  std::size_t slot = 0;
};

class Routine {
 public:
  static constexpr std::size_t kArrays = 3;

  struct Statement {
    enum Kind : std::uint8_t { load, alias, store, compute, call, multiply, report };
    Kind kind = load;
    model::Id node = 0;
    Place place;
    const Routine* callee = nullptr;
    Place to = {};
    std::size_t matrix = 0;
  };
  using Matrix = std::vector<std::vector<double>>;  ///< Row by row.
  /// A matrix product may write up to so many slots past its last row.
  static constexpr std::size_t kSpareRows = 12;

  /// `fused` lets a product and a sum round once. That is faster, but spoils exact zeros.
  explicit Routine(bool fused) : fused_(fused) {}
  Routine(const Routine&) = delete;
  Routine& operator=(const Routine&) = delete;

  model::Term number(double value) { return {&graph_, graph_.constant(value)}; }

  /// The value that `place` holds at this point of the routine.
  model::Term load(Place place) {
    const model::Id node = graph_.input(statements_.size());
    statements_.push_back({Statement::load, node, place, nullptr});
    return {&graph_, node};
  }
  void store(Place place, model::Term value) {
    statements_.push_back({Statement::store, value.id, place, nullptr});
  }
  /// Has a value computed here, not where it is first needed.
  void compute(model::Term value) { statements_.push_back({Statement::compute, value.id, {}, nullptr}); }
  /// Has some values computed here side by side, so that their chains of dependent operations overlap.
  void compute_together(std::span<const model::Id> roots) {
    std::vector<model::Id> nodes = graph_.reachable(roots);
    std::unordered_map<model::Id, std::size_t> depth;  // Under the roots.
    for (std::size_t k = nodes.size(); k-- > 0;) {
      const model::Id id = nodes[k];
      for (const model::Id operand : graph_[id].used())
        depth[operand] = std::max(depth[operand], depth[id] + 1);
    }
    std::ranges::stable_sort(nodes, std::greater{}, [&](model::Id id) { return depth[id]; });
    for (const model::Id id : nodes) compute({&graph_, id});
  }
  /// Stores values from `first` on, computing as many long sums at a time as keep the arithmetic units busy
  /// and still fit in registers.
  void store_together(Place first, std::span<const model::Term> values) {
    constexpr std::size_t kTogether = 8;
    for (std::size_t done = 0; done < values.size(); done += kTogether) {
      std::vector<model::Id> group;
      for (std::size_t k = done; k < std::min(done + kTogether, values.size()); ++k)
        group.push_back(values[k].id);
      compute_together(group);
      for (std::size_t k = done; k < done + group.size(); ++k)
        store({first.array, first.slot + k}, values[k]);
    }
  }
  /// The same value, hidden from the graph's rewriting: `1 - x` stays a subtraction where x is an
  /// exponential.
  model::Term opaque(model::Term value) {
    const model::Id node = graph_.input(statements_.size());
    statements_.push_back({Statement::alias, value.id, {}, nullptr});
    return {&graph_, node};
  }
  /// Runs another routine of the same program on the same arrays.
  void call(const Routine& callee) { statements_.push_back({Statement::call, 0, {}, &callee}); }
  /// Multiplies the slots from `from` on by a matrix, into those from `to` on.
  void multiply(Matrix matrix, Place from, Place to) {
    statements_.push_back({Statement::multiply, 0, from, nullptr, to, matrices_.size()});
    matrices_.push_back(std::move(matrix));
  }
  /// Makes the routine return a bit for each lane, set where `condition` is not zero.
  void report(model::Term condition) {
    statements_.push_back({Statement::report, condition.id, {}, nullptr});
  }

  /// `base` to the power `exponent` within a tenth, in a few instructions. For a positive base and an
  /// exponent in [-1, 1].
  model::Term rough_power(model::Term base, double exponent) {
    // The exponent is nudged, so that the graph neither expands the power nor shares it with an exact one.
    constexpr double kNudge = 1 - 1e-12;
    const model::Term power = model::call(model::Op::power, base, number(exponent * kNudge));
    rough_.insert(power.id);
    return power;
  }

  /// Lets sines and cosines be inline series, which are right to 1e-10 for angles up to 1e5.
  void allow_short_series() { short_series_ = true; }

  model::Graph& graph() { return graph_; }
  [[nodiscard]] const model::Graph& graph() const { return graph_; }
  [[nodiscard]] const std::vector<Statement>& statements() const { return statements_; }
  [[nodiscard]] const std::vector<Matrix>& matrices() const { return matrices_; }
  [[nodiscard]] bool is_rough(model::Id node) const { return rough_.contains(node); }
  [[nodiscard]] bool fused() const { return fused_; }
  [[nodiscard]] bool has_short_series() const { return short_series_; }

 private:
  model::Graph graph_;
  std::vector<Statement> statements_;
  std::vector<Matrix> matrices_;
  std::unordered_set<model::Id> rough_;
  bool fused_;
  bool short_series_ = false;
};

}  // namespace ecosweep::jit
