#include "model/graph/graph.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_set>

namespace ecosweep::model {

std::size_t Graph::Hash::operator()(const Node& node) const {
  constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;
  std::uint64_t hash = std::bit_cast<std::uint64_t>(node.value) + static_cast<std::uint64_t>(node.op);
  for (const Id operand : node.operands) hash = (std::rotl(hash, 23) ^ operand) * kOdd;
  return hash;
}

bool Graph::Same::operator()(const Node& a, const Node& b) const {
  return a.op == b.op && a.operands == b.operands &&
         std::bit_cast<std::uint64_t>(a.value) == std::bit_cast<std::uint64_t>(b.value);
}

Id Graph::intern(const Node& node) {
  const auto [place, added] = ids_.try_emplace(node, static_cast<Id>(nodes_.size()));
  if (added) nodes_.push_back(node);
  return place->second;
}

Id Graph::constant(double value) { return intern({Op::constant, {}, value == 0 ? 0.0 : value}); }

Id Graph::input(std::size_t index) { return intern({Op::input, {}, static_cast<double>(index)}); }

std::optional<double> Graph::constant_value(Id id) const {
  if (nodes_[id].op != Op::constant) return std::nullopt;
  return nodes_[id].value;
}

Id Graph::apply(Op op, Id a, Id b, Id c) {
  const int count = operand_count(op);
  Node node{op, {a, count > 1 ? b : 0, count > 2 ? c : 0}, 0};
  if (std::ranges::all_of(node.used(), [&](Id id) { return nodes_[id].op == Op::constant; })) {
    const auto [x, y, z] = node.operands;
    return constant(operation(op).value(nodes_[x].value, nodes_[y].value, nodes_[z].value));
  }
  if (const auto simpler = simplify(op, a, b, c)) return *simpler;
  if (has(op, kCommutes) && a > b) std::swap(node.operands[0], node.operands[1]);
  return intern(node);
}

std::optional<Id> Graph::simplify(Op op, Id a, Id b, Id c) {
  const Node first = nodes_[a];
  switch (op) {
    case Op::negate:
      if (first.op == Op::negate) return first.operands[0];
      break;
    case Op::add:
      if (is(a, 0)) return b;
      if (is(b, 0)) return a;
      if (is(a, -1) && nodes_[b].op == Op::exp) return apply(Op::expm1, nodes_[b].operands[0]);
      break;
    case Op::subtract:
      if (is(b, 0)) return a;
      if (is(a, 0)) return apply(Op::negate, b);
      if (is(b, 1) && first.op == Op::exp) return apply(Op::expm1, first.operands[0]);
      if (is(a, 1) && nodes_[b].op == Op::exp)
        return apply(Op::negate, apply(Op::expm1, nodes_[b].operands[0]));
      break;
    case Op::multiply:
      if (is(a, 0) || is(b, 1)) return a;
      if (is(b, -1)) return apply(Op::negate, a);
      if (is(b, 0) || is(a, 1)) return b;
      if (is(a, -1)) return apply(Op::negate, b);
      if (is(b, -1)) return apply(Op::negate, a);
      break;
    case Op::divide:
      if (is(a, 0) || is(b, 1)) return a;
      if (is(b, -1)) return apply(Op::negate, a);
      break;
    case Op::power:
      return simplify_power(a, b);
    case Op::log:
      if (first.op == Op::add && is(first.operands[0], 1)) return apply(Op::log1p, first.operands[1]);
      if (first.op == Op::add && is(first.operands[1], 1)) return apply(Op::log1p, first.operands[0]);
      break;
    case Op::select:
      if (first.op == Op::constant) return first.value != 0 ? b : c;
      if (b == c) return b;
      break;
    default:
      break;
  }
  return std::nullopt;
}

// Small whole and half powers become products and roots, which are cheaper and show their factors.
std::optional<Id> Graph::simplify_power(Id base, Id exponent) {
  constexpr double kLargestExpanded = 16;
  const auto value = constant_value(exponent);
  if (!value || !(std::abs(*value) <= kLargestExpanded) || std::floor(2 * *value) != 2 * *value)
    return std::nullopt;
  const double size = std::abs(*value);
  Id product = size == std::floor(size) ? constant(1) : apply(Op::sqrt, base);
  Id square = base;
  for (auto left = static_cast<unsigned>(size); left != 0; left /= 2) {
    if (left % 2 == 1) product = apply(Op::multiply, product, square);
    if (left > 1) square = apply(Op::multiply, square, square);
  }
  return *value < 0 ? apply(Op::divide, constant(1), product) : product;
}

std::vector<Id> Graph::reachable(std::span<const Id> roots) const {
  std::unordered_set<Id> seen;
  std::vector<Id> found;
  const auto visit = [&](Id id) {
    if (seen.insert(id).second) found.push_back(id);
  };
  std::ranges::for_each(roots, visit);
  for (std::size_t next = 0; next != found.size();)
    std::ranges::for_each(nodes_[found[next++]].used(), visit);
  std::ranges::sort(found);
  return found;
}

std::vector<std::size_t> Graph::inputs_of(std::span<const Id> roots) const {
  std::vector<std::size_t> indices;
  for (const Id id : reachable(roots)) {
    if (nodes_[id].op == Op::input) indices.push_back(nodes_[id].input_index());
  }
  std::ranges::sort(indices);
  return indices;
}

std::vector<Id> Graph::import(const Graph& source, std::span<const Id> roots,
                              const std::function<Id(std::size_t)>& replace) {
  std::unordered_map<Id, Id> inputs;
  for (const Id id : source.reachable(roots)) {
    if (source[id].op == Op::input) inputs[id] = replace(source[id].input_index());
  }
  return rewrite(source, roots, std::move(inputs));
}

void Graph::import_in_place(const Graph& source, std::span<Id* const> places,
                            const std::function<Id(std::size_t)>& replace) {
  std::vector<Id> roots;
  roots.reserve(places.size());
  for (const Id* place : places) roots.push_back(*place);
  roots = import(source, roots, replace);
  for (std::size_t i = 0; i < places.size(); ++i) *places[i] = roots[i];
}

std::vector<Id> Graph::rewrite(const Graph& source, std::span<const Id> roots,
                               std::unordered_map<Id, Id> replaced) {
  for (const Id id : source.reachable(roots)) {
    if (replaced.contains(id)) continue;
    Node node = source[id];
    const int count = operand_count(node.op);
    for (int i = 0; i < count; ++i) node.operands[i] = replaced[node.operands[i]];
    replaced[id] =
        count == 0 ? intern(node) : apply(node.op, node.operands[0], node.operands[1], node.operands[2]);
  }
  std::vector<Id> copies;
  copies.reserve(roots.size());
  for (const Id root : roots) copies.push_back(replaced[root]);
  return copies;
}

}  // namespace ecosweep::model
