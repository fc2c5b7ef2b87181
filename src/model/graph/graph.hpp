// Expressions as one graph in which equal subexpressions are one node.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "model/graph/operations.hpp"

namespace ecosweep::model {

/// A node's number. Operands always have lower numbers than their users, so no pass needs recursion.
using Id = std::uint32_t;

struct Node {
  Op op = Op::constant;
  std::array<Id, 3> operands{};
  double value = 0;  ///< A constant's value, or an input's index.

  [[nodiscard]] std::size_t input_index() const { return static_cast<std::size_t>(value); }
  [[nodiscard]] std::span<const Id> used() const {
    return {operands.data(), static_cast<std::size_t>(operand_count(op))};
  }
};

class Graph {
 public:
  Id constant(double value);
  Id input(std::size_t index);
  /// Folds constants, drops neutral terms, and rewrites `1 - exp(u)` and `log(1 + u)` so that they keep their
  /// digits. It never reorders a sum or a product.
  Id apply(Op op, Id a, Id b = 0, Id c = 0);

  const Node& operator[](Id id) const { return nodes_[id]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::optional<double> constant_value(Id id) const;
  [[nodiscard]] bool is(Id id, double value) const { return constant_value(id) == value; }

  /// The nodes that `roots` are made from, in increasing order. The cost follows their number, not the
  /// graph's size.
  [[nodiscard]] std::vector<Id> reachable(std::span<const Id> roots) const;
  /// The indices of the inputs that `roots` depend on.
  [[nodiscard]] std::vector<std::size_t> inputs_of(std::span<const Id> roots) const;

  /// Copies `roots` from `source`, which may be this graph, putting `replace(index)` for each input.
  std::vector<Id> import(const Graph& source, std::span<const Id> roots,
                         const std::function<Id(std::size_t)>& replace);
  /// The same for the nodes that `places` name, which then name the copies.
  void import_in_place(const Graph& source, std::span<Id* const> places,
                       const std::function<Id(std::size_t)>& replace);
  /// Copies `roots` from `source`, which may be this graph, putting the given nodes of this graph for some of
  /// its nodes.
  std::vector<Id> rewrite(const Graph& source, std::span<const Id> roots,
                          std::unordered_map<Id, Id> replaced);

 private:
  struct Hash {
    std::size_t operator()(const Node& node) const;
  };
  struct Same {
    bool operator()(const Node& a, const Node& b) const;
  };

  Id intern(const Node& node);
  std::optional<Id> simplify(Op op, Id a, Id b, Id c);
  std::optional<Id> simplify_power(Id base, Id exponent);

  std::vector<Node> nodes_;
  std::unordered_map<Node, Id, Hash, Same> ids_;
};

}  // namespace ecosweep::model
