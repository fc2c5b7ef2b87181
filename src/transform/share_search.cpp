#include "transform/share_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "model/graph/derivative.hpp"
#include "model/graph/evaluator.hpp"

namespace ecosweep::transform {
namespace {

using model::Id;
using model::Model;
using Members = std::vector<std::size_t>;

constexpr std::size_t kStatesSampled = 24;
// Bounds the start-up of a large model, in operations. The likeliest groups are tried first.
constexpr std::size_t kBudget = 4'000'000;
constexpr std::size_t kLargestGraph = 20'000;
constexpr double kRounding = 1e-12;

// Single populations, then all of them, then any others if there are few, or else runs of neighbours.
std::vector<Members> possible_groups(const Model& model) {
  constexpr std::size_t kFew = 8;
  constexpr std::size_t kLongestRun = 6;
  Members all;
  std::vector<Members> groups;
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    if (model.states[i].kind != model::StateKind::population || model.states[i].extinction_threshold)
      continue;
    all.push_back(i);
    groups.push_back({i});
  }
  if (all.size() > 1) groups.push_back(all);
  for (std::size_t size = 2; size < all.size() && size <= kLongestRun; ++size) {
    for (unsigned mask = 0; all.size() <= kFew && mask < 1U << all.size(); ++mask) {
      if (static_cast<std::size_t>(std::popcount(mask)) != size) continue;
      Members& group = groups.emplace_back();
      for (unsigned left = mask; left != 0; left &= left - 1) group.push_back(all[std::countr_zero(left)]);
    }
    for (std::size_t first = 0; all.size() > kFew && first + size <= all.size(); ++first)
      groups.emplace_back(all.data() + first, all.data() + first + size);
  }
  return groups;
}

// One, and every number and parameter in the rates, as in 1 - x/K, and its inverse, as in 1 - b*x.
std::vector<Id> possible_totals(Model& model) {
  model::Graph& graph = model.graph;
  std::vector<Id> totals{graph.constant(1)};
  for (const Id id : graph.reachable(model.rates())) {
    const model::Node node = graph[id];
    const bool parameter = node.op == model::Op::input && node.input_index() >= model.parameter_input(0);
    if (parameter || (node.op == model::Op::constant && node.value > 0 && node.value != 1))
      totals.insert(totals.end(), {id, graph.apply(model::Op::divide, totals[0], id)});
  }
  return totals;
}

class Search {
 public:
  Search(const Subject& subject, ShareSearch& found)
      : subject_(subject),
        found_(found),
        model_(found.model),
        n_(model_.states.size()),
        values_(2 * n_),
        samples_(subject.sample()) {
    std::vector<Id> roots = model_.rates();
    const std::vector<Id> magnitudes = model::magnitudes(model_.graph, roots);
    roots.insert(roots.end(), magnitudes.begin(), magnitudes.end());
    if (const auto span = model_.forcing_period ? model_.forcing_period : model_.forcing_ends)
      span_ = model::Evaluator(model_.graph, {&*span, 1});
    rates_ = model::Evaluator(model_.graph, roots);
    found_.sizes = subject.sizes();
  }

  void run() {
    std::vector<bool> taken(n_);
    const std::vector<Members> groups = possible_groups(model_);
    for (const Id total : possible_totals(model_)) {
      total_ = model::Evaluator(model_.graph, {&total, 1});
      for (const Members& members : groups) {
        if (spent_ > kBudget) return;
        if (std::ranges::any_of(members, [&](std::size_t i) { return taken[i]; })) continue;
        ShareGroup group{members, total};
        if (!is_barrier(members) || !is_at_risk(group)) continue;
        for (const std::size_t i : members) taken[i] = true;
        found_.groups.push_back(std::move(group));
      }
    }
  }

 private:
  double uniform() { return std::ldexp(static_cast<double>(random_() >> 11), -53); }

  // How fast the members' sum grows at a random state where it is `share` of the total, against its terms.
  double growth(std::vector<double> inputs, const Members& members, double share) {
    inputs[Model::kTimeInput] = span_ ? uniform() * (*span_)(inputs)[0] : std::pow(1e6, uniform()) - 1;
    for (std::size_t i = 0; i < n_; ++i) {
      const bool negative = model_.states[i].kind != model::StateKind::population && uniform() < 0.5;
      inputs[Model::state_input(i)] = (negative ? -1 : 1) * found_.sizes[i] * std::pow(1e3, uniform() - 0.6);
    }
    const double factor = share * total_(inputs)[0] / sum(inputs, members);
    for (const std::size_t i : members) inputs[Model::state_input(i)] *= factor;
    rates_(inputs, values_);
    spent_ += model_.graph.size();
    double rate = 0;
    double magnitude = 1e-300;
    for (const std::size_t i : members) {
      rate += values_[i];
      magnitude += values_[n_ + i];
    }
    return rate / magnitude;
  }

  static double sum(const std::vector<double>& inputs, const Members& members) {
    return std::accumulate(members.begin(), members.end(), 0.0,
                           [&](double part, std::size_t i) { return part + inputs[Model::state_input(i)]; });
  }

  // It must hold at points that were not sampled too, so the swept parameters are shaken.
  bool is_barrier(const Members& members) {
    return std::ranges::all_of(samples_, [&](std::vector<double> inputs) {
      for (std::size_t p = 0; p < model_.parameters.size(); ++p) {
        double& value = inputs[model_.parameter_input(p)];
        if (!subject_.fixed_parameters[p]) value = (value != 0 ? value : 1) * (1 - 0.01 * uniform());
      }
      return std::abs(growth(inputs, members, 1)) <= kRounding;
    });
  }

  bool is_at_risk(ShareGroup& group) {
    constexpr double kJustUnder = 1 - 1e-3;
    bool any_within = false;
    bool all_on = group.members.size() > 1;
    bool repels = false;
    bool does_both = false;
    for (const std::vector<double>& inputs : samples_) {
      const double left = 1 - sum(inputs, group.members) / total_(inputs)[0];
      any_within = any_within || left > kRounding;
      all_on = all_on && std::abs(left) <= kRounding;
      double least = 0;
      double most = 0;
      for (std::size_t k = 0; k < kStatesSampled && !does_both; ++k) {
        const double rate = growth(inputs, group.members, kJustUnder);
        least = std::min(least, rate);
        most = std::max(most, rate);
      }
      repels = repels || least < -kRounding;
      does_both = does_both || (least < -kRounding && most > kRounding);
    }
    group.has_remainder = !all_on;
    return all_on ? repels : any_within && does_both;
  }

  const Subject& subject_;
  ShareSearch& found_;
  Model& model_;
  std::size_t n_;
  std::size_t spent_ = 0;
  std::mt19937_64 random_;  // NOLINT(cert-msc32-c,cert-msc51-cpp): every run must find the same.
  model::Evaluator rates_, total_;
  std::optional<model::Evaluator> span_;
  std::vector<double> values_;
  std::vector<std::vector<double>> samples_;
};

}  // namespace

ShareSearch find_shares(const Subject& subject) {
  ShareSearch found;
  if (subject.model.graph.size() > kLargestGraph) return found;
  found.model = subject.model;
  Search(subject, found).run();
  return found;
}

}  // namespace ecosweep::transform
