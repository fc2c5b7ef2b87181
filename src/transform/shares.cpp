#include "transform/shares.hpp"

#include <algorithm>
#include <cmath>

#include "model/graph/derivative.hpp"
#include "model/graph/term.hpp"

namespace ecosweep::transform {
namespace {

using model::Id;
using model::Model;
using model::Term;

// A copy of `typed` with room for more states.
Model widened(const Model& typed, std::vector<ShareGroup>& groups) {
  Model model{{}, typed.states, typed.parameters, typed.forcing_period, typed.forcing_ends};
  std::vector<Id*> places = model.expressions();
  for (ShareGroup& group : groups) places.push_back(&group.total);
  const auto added = static_cast<std::size_t>(std::ranges::count_if(groups, &ShareGroup::has_remainder));
  model.graph.import_in_place(typed.graph, places, [&](std::size_t input) {
    return model.graph.input(input < typed.parameter_input(0) ? input : input + added);
  });
  model.states.resize(model.states.size() + added, {.name = "remainder", .is_remainder = true});
  return model;
}

class Rewrite {
 public:
  Rewrite(Model& model, const ShareGroup& group) : model_(model), group_(group), total_(term(group.total)) {}

  // `remainder` is the index of its state, if it has one.
  void apply(std::size_t remainder, const std::vector<double>& sizes) {
    Term left = total_;
    Term flow = total_.number(0);
    for (const std::size_t i : group_.members) {
      left = left - state(i);
      flow = flow + term(model_.states[i].rate);
    }
    Term per_head = growth_beside_total(flow, left);
    // Here the rounding of the quotient is as small as the error of the other formula.
    constexpr double kBeside = 1e-5;
    if (group_.has_remainder) per_head = select(kBeside * total_ < left, -flow / left, per_head);
    const Term defect = group_.has_remainder ? left - state(remainder) : left;
    const Term pull = (per_head + pace(sizes)) * (defect / total_);
    for (const std::size_t i : group_.members)
      model_.states[i].rate = (term(model_.states[i].rate) + state(i) * pull).id;
    if (group_.has_remainder) model_.states[remainder].rate = (state(remainder) * (per_head + pull)).id;
  }

 private:
  Term term(Id id) { return {&model_.graph, id}; }
  Term state(std::size_t i) { return term(model_.graph.input(Model::state_input(i))); }
  [[nodiscard]] bool is_member(std::size_t input) const {
    return std::ranges::count(group_.members, input - Model::state_input(0)) > 0;
  }

  // The flow is zero at the total, so -flow/left is its slope half way there.
  Term growth_beside_total(Term flow, Term left) {
    std::unordered_map<std::size_t, Id> outwards;
    for (const std::size_t i : group_.members) outwards[Model::state_input(i)] = (state(i) / total_).id;
    const std::vector<Id> slope = model::differentiate_along(model_.graph, {&flow.id, 1}, outwards);
    const Term stretch = 1 + 0.5 * (left / total_);
    return stretch * term(model_.graph.import(model_.graph, slope, [&](std::size_t input) {
             const Term value = term(model_.graph.input(input));
             return (is_member(input) ? stretch * value : value).id;
           })[0]);
  }

  // The rate of the pull: that of the members' own terms, so that it is neither the slowest nor stiff.
  Term pace(const std::vector<double>& sizes) {
    constexpr double kAfterEverySwitch = 1e30;
    const Term share = total_ / static_cast<double>(group_.members.size() + 1);
    const Id time = model_.forcing_ends.value_or(model_.graph.constant(kAfterEverySwitch));
    std::vector<Id> rates;
    rates.reserve(group_.members.size());
    for (const std::size_t i : group_.members) rates.push_back(model_.states[i].rate);
    rates = model_.graph.import(model_.graph, model::magnitudes(model_.graph, rates), [&](std::size_t input) {
      if (input == Model::kTimeInput) return model_.forcing_period.value_or(time);
      if (input >= model_.parameter_input(0)) return model_.graph.input(input);
      return is_member(input) ? share.id : model_.graph.constant(sizes.at(input - Model::state_input(0)));
    });
    Term sum = total_.number(0);
    for (const Id rate : rates) sum = sum + 2 * term(rate) / total_;
    return model_.forcing_period ? sum + 1 / term(*model_.forcing_period) : sum;
  }

  Model& model_;
  const ShareGroup& group_;
  Term total_;
};

}  // namespace

std::optional<Shares> Shares::of(const Subject& subject) {
  ShareSearch found = find_shares(subject);
  if (found.groups.empty()) return std::nullopt;
  return Shares(subject, std::move(found));
}

Shares::Shares(const Subject& typed, ShareSearch found)
    : Transform(typed), groups_(std::move(found.groups)), typed_states_(typed.model.states.size()) {
  model_ = widened(found.model, groups_);
  std::vector<Id> totals;
  std::size_t remainder = typed_states_;
  for (const ShareGroup& group : groups_) {
    Rewrite(model_, group).apply(remainder, found.sizes);
    remainder += group.has_remainder ? 1 : 0;
    totals.push_back(group.total);
  }
  totals_ = model::Evaluator(model_.graph, totals);
}

bool Shares::complete(std::span<const double> parameters, std::span<double> start) const {
  constexpr double kRounding = 1e-15;
  std::vector<double> inputs(model_.parameter_input(0));
  inputs.insert(inputs.end(), parameters.begin(), parameters.end());
  const std::vector<double> totals = model::Evaluator(totals_)(inputs);
  std::size_t remainder = typed_states_;
  for (std::size_t k = 0; k < groups_.size(); ++k) {
    double left = totals[k];
    for (const std::size_t i : groups_[k].members) left -= start[i];
    if (std::abs(left) <= kRounding * static_cast<double>(groups_[k].members.size()) * totals[k]) left = 0;
    const bool fits = groups_[k].has_remainder ? left >= 0 : left == 0;
    if (!fits || !std::isnormal(totals[k])) return false;
    if (groups_[k].has_remainder) start[remainder++] = left;
  }
  return true;
}

}  // namespace ecosweep::transform
