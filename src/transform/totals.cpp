#include "transform/totals.hpp"

#include <algorithm>
#include <cmath>

#include "model/graph/term.hpp"

namespace ecosweep::transform {
namespace {

// Keeps a quotient from being 0/0 where every member is absent.
constexpr double kNextToNothing = 1e-300;
// The rate of the pull over the model's pace. It is then mostly faster than the slowest return to an
// attractor, seldom limits the step, and is unlikely to equal an eigenvalue.
constexpr double kPullOverPace = 0.73;

// Builds the terms of the pull.
class Pull {
 public:
  using Term = model::Term;

  Pull(model::Model& model, const Totals& totals, std::span<const double> sizes, std::size_t first_added)
      : model_(model), totals_(totals), sizes_(sizes), rate_(parameter(first_added)), zero_(rate_.number(0)) {
    std::size_t next = first_added + 1;
    for (std::size_t k = 0; k < totals.size(); ++k) values_.push_back(parameter(next++));
    for (const Total& total : totals) {
      std::vector<Term>& weights = weights_.emplace_back();
      for (const double weight : total.weights) weights.push_back(weight == 0 ? zero_ : parameter(next++));
    }
  }

  // The other rates read the parts in place of their sum, which merely follows them.
  void follow(std::size_t k, std::size_t whole) {
    Term parts = zero_;
    for (std::size_t i = 0; i < size(); ++i) {
      if (i != whole) parts = parts + -weights_[k][i] / weights_[k][whole] * state(i);
    }
    const std::vector<model::Id> rates =
        model_.graph.rewrite(model_.graph, model_.rates(), {{state(whole).id, parts.id}});
    for (std::size_t i = 0; i < size(); ++i) model_.states[i].rate = rates[i];
    subtract(whole, rate_ * (state(whole) - parts));
  }

  // Each member gives up a share of the excess, in proportion to its part in the total.
  void share_out(std::size_t k) {
    Term sum = zero_;
    Term all_parts = zero_;
    bool overlaps = false;
    std::vector<Term> parts(size(), zero_);
    for (std::size_t i = 0; i < size(); ++i) {
      if (totals_[k].weights[i] == 0) continue;
      sum = sum + weights_[k][i] * state(i);
      // Dividing by a weight that all totals of a state share keeps them from working against one another.
      Term unit = zero_;
      for (std::size_t other = 0; other < totals_.size(); ++other) {
        if (totals_[other].sum_state || totals_[other].weights[i] == 0) continue;
        unit = unit + std::copysign(1.0, totals_[other].weights[i]) * weights_[other][i];
        overlaps = overlaps || other != k;
      }
      const bool is_population = model_.states[i].kind == model::StateKind::population;
      parts[i] = weights_[k][i] / unit * (is_population ? state(i) : zero_.number(sizes_[i]));
      all_parts = all_parts + weights_[k][i] * parts[i];
    }
    // The parts mostly add up to the total itself, which saves a division at each stage.
    const Term gain = totals_[k].bounds_members && !overlaps
                          ? rate_ * (values_[k] / (values_[k] * values_[k] + kNextToNothing))
                          : rate_ / (all_parts + std::sqrt(kNextToNothing));
    const Term pull = gain * (sum - values_[k]);
    for (std::size_t i = 0; i < size(); ++i) subtract(i, parts[i] * pull);
  }

 private:
  [[nodiscard]] std::size_t size() const { return model_.states.size(); }
  Term state(std::size_t i) { return {&model_.graph, model_.graph.input(model::Model::state_input(i))}; }
  Term parameter(std::size_t p) { return {&model_.graph, model_.graph.input(model_.parameter_input(p))}; }
  void subtract(std::size_t i, Term term) {
    model_.states[i].rate = (Term{&model_.graph, model_.states[i].rate} - term).id;
  }

  model::Model& model_;
  const Totals& totals_;
  std::span<const double> sizes_;
  Term rate_, zero_;
  std::vector<Term> values_;
  std::vector<std::vector<Term>> weights_;
};

}  // namespace

HeldTotals::HeldTotals(const Subject& subject, TotalsForm form)
    : Transform(subject),
      form_(std::move(form)),
      first_added_(subject.model.parameters.size()),
      sizes_(subject.sizes()),
      pace_(subject.model) {
  const Totals& totals = form_.totals;
  fixed_parameters_.resize(first_weight_parameter());
  for (const Total& total : totals) {
    for (const double weight : total.weights) {
      if (weight != 0) fixed_parameters_.push_back(form_.weights_vary ? std::nullopt : std::optional(weight));
    }
  }
  model_.parameters.resize(fixed_parameters_.size(), "(of a total)");
  Pull pull(model_, totals, sizes_, first_added_);
  for (std::size_t k = 0; k < totals.size(); ++k) {
    if (totals[k].sum_state) pull.follow(k, *totals[k].sum_state);
  }
  for (std::size_t k = 0; k < totals.size(); ++k) {
    if (!totals[k].sum_state) pull.share_out(k);
  }
}

bool HeldTotals::fits(const Totals& totals) const {
  return have_same_form(form_.totals, totals) &&
         (form_.weights_vary || have_same_weights(form_.totals, totals));
}

void HeldTotals::hold(const Totals& totals, std::span<const double> start, Pace& pace,
                      std::span<double> parameters) const {
  // The pace is that of a state at which each total is spread evenly.
  std::vector<double> inputs(model_.parameter_input(first_added_));
  std::ranges::copy(sizes_, &inputs[model::Model::state_input(0)]);
  std::ranges::copy(parameters.first(first_added_), inputs.data() + model_.parameter_input(0));
  std::size_t next = first_weight_parameter();
  for (std::size_t k = 0; k < totals.size(); ++k) {
    const Total& total = form_.weights_vary ? totals[k] : form_.totals[k];
    parameters[value_parameter(k)] = total.of(start);
    const auto members = std::ranges::count_if(total.weights, [](double weight) { return weight != 0; });
    const double part = total.size_at(start) / static_cast<double>(members);
    for (std::size_t i = 0; i < total.weights.size(); ++i) {
      if (total.weights[i] == 0) continue;
      parameters[next++] = total.weights[i];
      if (part > 0) inputs[model::Model::state_input(i)] = part / std::abs(total.weights[i]);
    }
  }
  parameters[rate_parameter()] = kPullOverPace * pace(inputs);
}

void HeldTotals::complete_parameters(std::span<double> parameters, std::span<const double> start) const {
  Pace pace = pace_;
  hold(form_.totals, start, pace, parameters);
}

bool HeldTotals::complete(std::span<const double> parameters, std::span<double> start) const {
  constexpr double kErrorOfRoot = 1e-9;
  const Totals totals = totals_in(parameters);
  for (std::size_t k = 0; k < totals.size(); ++k) {
    const double excess = totals[k].of(start) - parameters[value_parameter(k)];
    if (!(std::abs(excess) <= kErrorOfRoot * totals[k].size_at(start))) return false;
  }
  return true;
}

Totals HeldTotals::totals_in(std::span<const double> parameters) const {
  Totals totals = form_.totals;
  std::size_t next = first_weight_parameter();
  for (Total& total : totals) {
    for (double& weight : total.weights) weight = weight == 0 ? 0 : parameters[next++];
  }
  return totals;
}

// Entry (k, l) is how the excess of total k changes with that of total l, by the terms of `Pull`.
numerics::Spectrum HeldTotals::added_eigenvalues(std::span<const double> parameters,
                                                 std::span<const double> state) const {
  const Totals totals = totals_in(parameters);
  numerics::Matrix answers(totals.size());
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    double unit = 0;
    for (const Total& total : totals) unit += total.sum_state ? 0 : std::abs(total.weights[i]);
    const double amount = model_.states[i].kind == model::StateKind::population ? state[i] : sizes_[i];
    for (std::size_t l = 0; l < totals.size() && unit > 0; ++l) {
      for (std::size_t k = 0; k < totals.size() && !totals[l].sum_state; ++k)
        answers(k, l) += totals[k].weights[i] * totals[l].weights[i] / unit * amount;
    }
  }
  for (std::size_t l = 0; l < totals.size(); ++l) {
    if (totals[l].sum_state) answers(l, l) = 1;
    const double factor = -parameters[rate_parameter()] / (answers(l, l) + std::sqrt(kNextToNothing));
    for (std::size_t k = 0; k < totals.size(); ++k) answers(k, l) *= factor;
  }
  return numerics::eigenvalues(answers);
}

}  // namespace ecosweep::transform
