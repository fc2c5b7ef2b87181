#include "analysis/system.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "analysis/equilibria/balance.hpp"
#include "model/graph/derivative.hpp"

namespace ecosweep::analysis {
namespace {

using model::Id;

// Small enough to vanish beside any real term, large enough that its inverse cube is finite.
constexpr double kJustInside = 1e-100;
// A derivative also carries the error of the equilibrium, so it is allowed more rounding than a rate.
constexpr double kSlopeRounding = 1e-12;
// The cost of the allocations round one evaluation, in operations.
constexpr double kCallCost = 300;

}  // namespace

double Linearisation::imbalance() const {
  double largest = 0;
  for (Index i = 0; i < rates.size(); ++i) {
    if (!std::isfinite(rates[i]) || !std::isfinite(sizes[i])) return INFINITY;
    if (rates[i] != 0) largest = std::max(largest, std::abs(rates[i]) / sizes[i]);
  }
  return largest;
}

System::System(Equations equations) : equations_(std::move(equations)), interior_(size()) {
  model::Graph& graph = equations_.graph;
  const std::vector<Id>& rates = equations_.rates;
  const std::size_t count = rates.size();
  std::iota(interior_.begin(), interior_.end(), 0);
  for (const auto& start : equations_.starts)
    starts_.emplace_back(Eigen::Map<const Vector>(start.data(), size() + 1));

  std::vector<Id> slopes = model::jacobian(graph, rates, 0, count + 1);
  rates_ = compile({rates});
  linear_ = compile({rates, model::magnitudes(graph, rates), slopes});
  slopes.resize(count * count);
  slope_sizes_ = compile({slopes, model::magnitudes(graph, slopes)});
  pattern_.resize(size(), size());
  for (Index i = 0; i < pattern_.size(); ++i) pattern_(i) = graph.is(slopes[i], 0) ? 0 : 1;
  piecewise_ = std::ranges::any_of(graph.reachable(rates),
                                   [&](Id id) { return has(graph[id].op, model::kCorner | model::kJump); });

  const bool axis_is_positive = std::ranges::all_of(starts_, [&](const Vector& s) { return s[size()] >= 0; });
  std::vector<Id> gains, losses;
  for (const Balance& balance : split_rates(graph, rates, equations_.kinds, axis_is_positive)) {
    gains.push_back(balance.gains);
    losses.push_back(balance.losses);
    definite_.push_back(balance.definite);
  }
  flows_ = compile({gains, losses});
  flow_slopes_ = compile(
      {gains, losses, model::jacobian(graph, gains, 0, count), model::jacobian(graph, losses, 0, count)});
  find_scales();
  find_structure();
}

System::Program System::compile(const std::vector<std::vector<Id>>& groups) {
  std::vector<Id> roots;
  for (const auto& group : groups) roots.insert(roots.end(), group.begin(), group.end());
  return {model::Evaluator(equations_.graph, roots), static_cast<Index>(roots.size()),
          kCallCost + static_cast<double>(equations_.graph.reachable(roots).size() + roots.size())};
}

Vector System::run(Program& program, const Vector& inputs) {
  Vector outputs(program.outputs);
  program.evaluator({inputs.data(), static_cast<std::size_t>(inputs.size())},
                    {outputs.data(), static_cast<std::size_t>(outputs.size())});
  work_ += program.cost;
  return outputs;
}

void System::find_scales() {
  scale_ = Vector::Zero(size());
  for (const Vector& start : starts_)
    scale_ += start.head(size()).cwiseAbs() / static_cast<double>(starts_.size());
  // A state that starts at zero says nothing of its units, and borrows those of the others.
  const double largest = scale_.maxCoeff();
  for (Index i = 0; i < size(); ++i) {
    if (!std::isnormal(scale_[i])) scale_[i] = std::isnormal(largest) ? largest : 1;
    if (is_angle(i)) scale_[i] = 1;
  }
}

void System::find_structure() {
  constexpr int kProbes = 3;
  for (Index i = 0; i < size(); ++i) {
    bool invariant = is_population(i);
    for (int probe = 0; probe < kProbes && invariant; ++probe) {
      Vector point = generic_point(interior_, probe);
      point[i] = 0;
      const double rate = rates(point)[i];
      invariant = rate == 0 || std::isnan(rate);
    }
    invariant_.push_back(invariant);
  }
  if (piecewise_ || std::ranges::count(invariant_, false) > 0) return;
  // The rates per head are linear if the rates are polynomials of the second degree.
  model::Graph& graph = equations_.graph;
  std::vector<int> degree(graph.size());
  constexpr int kBeyond = 3;
  for (const Id id : graph.reachable(equations_.rates)) {
    const model::Node& node = graph[id];
    int highest = 0;
    for (const Id operand : node.used()) highest = std::max(highest, degree[operand]);
    const int second = node.used().size() > 1 ? degree[node.operands[1]] : 0;
    using enum model::Op;
    if (node.op == input) {
      degree[id] = node.input_index() < equations_.rates.size() ? 1 : 0;
    } else if (node.op == multiply) {
      degree[id] = std::min(kBeyond, degree[node.operands[0]] + second);
    } else {
      const bool linear =
          node.op == add || node.op == subtract || node.op == negate || (node.op == divide && second == 0);
      degree[id] = linear || highest == 0 ? highest : kBeyond;
    }
  }
  lotka_volterra_ = std::ranges::all_of(equations_.rates, [&](Id id) { return degree[id] < kBeyond; });
}

double System::width(const Vector& point, Index state) const {
  if (is_angle(state)) return 1;
  if (is_population(state) && point[state] > 0) return point[state];
  return std::max(std::abs(point[state]), scale_[state]);
}

double System::gap(const Vector& from, const Vector& to, Index state) const {
  const double plain = to[state] - from[state];
  return is_angle(state) ? std::remainder(plain, 2 * std::numbers::pi) : plain;
}

double System::distance(const Vector& a, const Vector& b) const {
  double largest = 0;
  for (Index i = 0; i < size(); ++i)
    largest = std::max(largest, std::abs(gap(a, b, i)) / std::max(width(a, i), width(b, i)));
  return largest;
}

Vector System::generic_point(const Face& face, int variant) const {
  Vector point = Vector::Zero(size() + 1);
  for (const Index i : face) {
    const double wobble = std::sin(static_cast<double>((i + 1) * (i + 2 + 7 * Index{variant})));
    point[i] = scale_[i] * (is_population(i) ? std::exp(wobble) : wobble);
  }
  // Between the ends of the axis, where a parameter is not zero by chance.
  const double share = 0.5 + 0.4 * std::cos(1.0 + variant);
  point[size()] = std::lerp(starts_.front()[size()], starts_.back()[size()], share);
  return point;
}

Vector System::just_inside(Vector point) const {
  for (Index i = 0; i < size(); ++i) {
    if (point[i] == 0 && is_population(i)) point[i] = kJustInside * scale_[i];
  }
  return point;
}

Vector System::rates(const Vector& point) { return run(rates_, point); }

Linearisation System::linearise(const Vector& point) {
  const Index n = size();
  const Vector values = run(linear_, point);
  Linearisation result{values.head(n), values.segment(n, n),
                       Eigen::Map<const Matrix>(values.data() + 2 * n, n, n + 1)};
  // The point itself is rounded too.
  for (Index j = 0; j <= n; ++j) {
    for (Index i = 0; i < n; ++i) {
      const double effect = std::abs(result.slopes(i, j) * point[j]);
      if (std::isfinite(effect)) result.sizes[i] += effect;
    }
  }
  return result;
}

Linearisation System::linearise(const Vector& point, const Face& face) {
  const auto count = static_cast<Index>(face.size());
  if (count == size()) return linearise(point);
  const auto part_at = [&](const Vector& where) {
    const Linearisation whole = linearise(where);
    Linearisation part{Vector(count), Vector(count), Matrix(count, count + 1)};
    for (Index i = 0; i < count; ++i) {
      part.rates[i] = whole.rates[face[i]];
      part.sizes[i] = whole.sizes[face[i]];
      for (Index j = 0; j <= count; ++j)
        part.slopes(i, j) = whole.slopes(face[i], j < count ? face[j] : size());
    }
    return part;
  };
  Linearisation part = part_at(point);
  return part.finite() ? part : part_at(just_inside(point));
}

Matrix System::jacobian(const Vector& point) {
  const Vector values = run(slope_sizes_, point);
  Matrix slopes = Eigen::Map<const Matrix>(values.data(), size(), size());
  for (Index i = 0; i < slopes.size(); ++i) {
    if (std::abs(slopes(i)) < kSlopeRounding * values[slopes.size() + i]) slopes(i) = 0;
  }
  return slopes;
}

Flows System::flows(const Vector& point, bool with_slopes) {
  const Index n = size();
  const Vector values = run(with_slopes ? flow_slopes_ : flows_, point);
  const Index columns = with_slopes ? n : 0;
  return {values.head(n), values.segment(n, n), Eigen::Map<const Matrix>(values.data() + 2 * n, n, columns),
          Eigen::Map<const Matrix>(values.data() + (2 + columns) * n, n, columns)};
}

Vector System::derivative_along(const Vector& point, std::span<const Vector> directions) {
  const std::size_t count = equations_.rates.size();
  Program& program = higher_.at(directions.size() - 2);
  if (program.outputs == 0) {
    std::vector<Id> roots = equations_.rates;
    for (std::size_t order = 1; order <= directions.size(); ++order) {
      std::unordered_map<std::size_t, Id> direction;
      for (std::size_t i = 0; i < count; ++i) direction[i] = equations_.graph.input(1 + order * count + i);
      roots = model::differentiate_along(equations_.graph, roots, direction);
    }
    program = compile({roots});
  }
  Vector inputs(point.size() + static_cast<Index>(directions.size()) * size());
  inputs.head(point.size()) = point;
  Index next = point.size();
  for (const Vector& direction : directions)
    inputs.segment(std::exchange(next, next + size()), size()) = direction;
  Vector values = run(program, inputs);
  if (values.allFinite()) return values;
  inputs.head(point.size()) = just_inside(point);
  return run(program, inputs);
}

std::vector<double> reported_state(const System& system, const Vector& point) {
  constexpr double kPi = std::numbers::pi;
  std::vector<double> state(point.data(), point.data() + system.size());
  for (Index i = 0; i < system.size(); ++i) {
    if (system.is_angle(i)) state[i] = std::remainder(state[i], 2 * kPi);
    if (system.is_angle(i) && kPi - std::abs(state[i]) < kSlopeRounding) state[i] = -kPi;
    state[i] += 0.0;  // Turns -0 into 0.
  }
  return state;
}

}  // namespace ecosweep::analysis
