#include "transform/total_search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

#include "model/graph/factor.hpp"
#include "transform/guards.hpp"

namespace ecosweep::transform {
namespace {

// Starts that are written to have one total, as by S = "N - I", differ in it by no more than this share.
constexpr double kRoundingOfTotal = 1e-14;
constexpr double kSameWeight = 1e-11;
// In operations: a few milliseconds, and a second.
constexpr std::size_t kSurveyBudget = 1'500'000;
constexpr std::size_t kLargestSearch = 400'000'000;
// Each form is compiled.
constexpr std::size_t kMostForms = 8;

int sign_of(double weight) { return static_cast<int>(weight > 0) - static_cast<int>(weight < 0); }

std::span<const double> states_in(const model::Model& model, std::span<const double> inputs) {
  return inputs.subspan(model::Model::state_input(0), model.states.size());
}

std::span<const double> parameters_in(const model::Model& model, std::span<const double> inputs) {
  return inputs.subspan(model.parameter_input(0));
}

// Every choice of two or more if there are few, and otherwise every run of neighbours.
std::vector<std::vector<std::size_t>> choices_among(const std::vector<std::size_t>& states) {
  constexpr std::size_t kFew = 8;
  constexpr std::size_t kMany = 40;
  std::vector<std::vector<std::size_t>> choices;
  if (states.size() > kMany) return {states};
  for (unsigned mask = 0; states.size() <= kFew && mask < 1U << states.size(); ++mask) {
    if (std::popcount(mask) < 2) continue;
    std::vector<std::size_t>& choice = choices.emplace_back();
    for (unsigned left = mask; left != 0; left &= left - 1) choice.push_back(states[std::countr_zero(left)]);
  }
  for (std::size_t first = 0; states.size() > kFew && first < states.size(); ++first) {
    for (std::size_t end = first + 2; end <= states.size(); ++end)
      choices.emplace_back(states.data() + first, states.data() + end);
  }
  return choices;
}

// The one state whose sign no other member shares, if there is one. Of two, the later.
std::optional<std::size_t> lone_member(const Total& total) {
  for (std::size_t i = total.weights.size(); i-- > 0;) {
    const int sign = sign_of(total.weights[i]);
    if (sign != 0 && std::ranges::count(total.weights, sign, sign_of) == 1 &&
        std::ranges::count(total.weights, -sign, sign_of) > 0)
      return i;
  }
  return std::nullopt;
}

bool is_member(const Totals& totals, std::size_t state, const Total* but = nullptr) {
  return std::ranges::any_of(totals,
                             [&](const Total& total) { return &total != but && total.weights[state] != 0; });
}

// Special points, such as those with a parameter at zero or equal to another, lie at the ends of an axis or
// on every line along it.
std::vector<std::uint64_t> points_to_try(const Subject& subject, std::size_t most) {
  std::vector<std::uint64_t> points;
  if (subject.point_count <= most) {
    for (std::uint64_t point = 0; point < subject.point_count; ++point) points.push_back(point);
    return points;
  }
  std::mt19937_64 random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): every run must find the same.
  const std::uint64_t anchor = random() % subject.point_count;
  points = {anchor, 0, subject.point_count - 1};
  for (std::uint64_t step = 0; step < std::ranges::max(subject.point_shape) && points.size() < most; ++step) {
    std::uint64_t stride = subject.point_count;
    for (const std::uint64_t size : subject.point_shape) {
      stride /= size;
      const std::uint64_t place = step % 2 == 0 ? step / 2 : size - 1 - step / 2;
      if (step < size) points.push_back(anchor - anchor / stride % size * stride + place * stride);
    }
  }
  points.resize(std::min(points.size(), std::max<std::size_t>(most, 1)));
  return points;
}

}  // namespace

double Total::of(std::span<const double> state) const {
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) sum += weights[i] * state[i];
  return std::abs(sum) <= kRoundingOfTotal * size_at(state) ? 0 : sum;
}

double Total::size_at(std::span<const double> state) const {
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) sum += std::abs(weights[i] * state[i]);
  return sum;
}

bool Total::is_equal_at(std::span<const double> one, std::span<const double> other) const {
  // Weights that were found numerically magnify the rounding.
  constexpr double kSameTotal = 100 * kRoundingOfTotal;
  return std::abs(of(one) - of(other)) <= kSameTotal * (size_at(one) + size_at(other));
}

std::string Total::text(const model::Model& model, double unit, std::size_t without) const {
  std::string sum;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] == 0 || i == without) continue;
    const bool negative = weights[i] / unit < 0;
    const std::string size = fmt::format("{:.10g}", std::abs(weights[i] / unit));
    sum += sum.empty() ? (negative ? "-" : "") : (negative ? " - " : " + ");
    sum += (size == "1" ? "" : size + "*") + model.states[i].name;
  }
  return sum;
}

bool have_same_form(const Totals& a, const Totals& b) {
  return std::ranges::equal(a, b, [](const Total& x, const Total& y) {
    return x.sum_state == y.sum_state && std::ranges::equal(x.weights, y.weights, {}, sign_of, sign_of);
  });
}

bool have_same_weights(const Totals& a, const Totals& b) {
  return std::ranges::equal(a, b, [](const Total& x, const Total& y) {
    return std::ranges::equal(x.weights, y.weights, [](double v, double w) {
      return std::abs(v - w) <= kSameWeight * std::abs(w);
    });
  });
}

TotalFinder::TotalFinder(const Subject& subject, AtZero at_zero) {
  model::Model model = subject.model;
  std::vector<model::Id> rates;
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    kinds_.push_back(model.states[i].kind);
    if (kinds_[i] == model::StateKind::angle) continue;
    columns_.push_back(i);
    rates.push_back(model.states[i].rate);
  }
  if (rates.empty() || rates.size() * (model.graph.size() + rates.size() * rates.size()) > kLargestSearch)
    return;
  rates = drop_idle_guards(model, rates);
  const std::vector<double> sizes = subject.sizes();
  rates_.emplace(model, rates, sizes);
  if (at_zero == AtZero::must_hold)
    signed_rates_.emplace(model, rates, sizes, Probes::Replaced::switches_in_time);
  find_sums_of_parts(subject);
}

// Such a sum is conserved only where it is zero, so the starts must point to it.
void TotalFinder::find_sums_of_parts(const Subject& subject) {
  const model::Model& model = subject.model;
  const std::vector<std::vector<double>> sample = subject.sample();
  const std::span<const double> start = states_in(model, sample[0]);
  std::vector<std::size_t> populations;
  std::ranges::copy_if(columns_, std::back_inserter(populations),
                       [&](std::size_t i) { return kinds_[i] == model::StateKind::population; });
  // Species that merely obey like equations also keep a sum, but a start beside theirs need not.
  const auto has_inflow = [&](std::size_t i) {
    model::Graph graph = model.graph;
    return !model::factor_out(graph, model.states[i].rate, model::Model::state_input(i));
  };
  for (const std::size_t whole : populations) {
    std::vector<std::size_t> others;
    std::ranges::copy_if(populations, std::back_inserter(others),
                         [&](std::size_t i) { return i != whole && start[i] <= start[whole]; });
    if (!(start[whole] > 0)) continue;
    for (const std::vector<std::size_t>& parts : choices_among(others)) {
      double sum = 0;
      for (const std::size_t i : parts) sum += start[i];
      if (std::abs(sum - start[whole]) > kRoundingOfTotal * sum) continue;
      Total total{std::vector<double>(kinds_.size()), whole};
      total.weights[whole] = -1;
      for (const std::size_t i : parts) total.weights[i] = 1;
      if (!holds_at(total, parameters_in(model, sample[0]))) continue;
      if (has_inflow(whole) || std::ranges::any_of(parts, has_inflow)) sums_of_parts_.push_back(total);
      break;
    }
  }
}

bool TotalFinder::holds_at(const Total& total, std::span<const double> parameters) {
  const Probes::Move onto_zero = [&](std::span<double> state) {
    state[*total.sum_state] = 0;
    state[*total.sum_state] = -total.of(state) / total.weights[*total.sum_state];
  };
  const numerics::Samples& samples =
      total.sum_state ? rates_->few(parameters, onto_zero) : rates_->few(parameters);
  return samples.count() > 1 && cancels(samples, total);
}

bool TotalFinder::cancels(const numerics::Samples& samples, const Total& total) {
  weights_.resize(columns_.size());
  std::ranges::transform(columns_, weights_.begin(), [&](std::size_t i) { return total.weights[i]; });
  return numerics::cancels(samples, weights_);
}

bool TotalFinder::may_have(const TotalsForm& form, std::span<const double> parameters) {
  return form.weights_vary || std::ranges::all_of(form.totals, [&](const Total& total) {
           return total.sum_state || cancels(rates_->one(parameters), total);
         });
}

bool TotalFinder::hold_at(const Totals& totals, std::span<const double> parameters) {
  return std::ranges::all_of(totals, [&](const Total& total) { return holds_at(total, parameters); });
}

bool TotalFinder::breaks_at_zero(const Total& total, std::span<const double> parameters) {
  for (std::size_t k = 0; signed_rates_ && k < columns_.size(); ++k) {
    const std::size_t i = columns_[k];
    if (total.weights[i] == 0 || kinds_[i] != model::StateKind::population || total.sum_state == i) continue;
    const numerics::Samples& samples =
        signed_rates_->few(parameters, [&](std::span<double> state) { state[i] = 0; });
    for (std::size_t row = 0; row < samples.count(); ++row) {
      if (samples.value(row, k) < -kRoundingOfTotal * samples.size(row, k)) return true;
    }
  }
  return false;
}

Totals TotalFinder::at(std::span<const double> parameters, std::span<const double> first,
                       std::span<const double> last) {
  Totals totals;
  if (!rates_) return totals;
  for (const std::vector<double>& weights : numerics::cancelling_sums(rates_->all(parameters))) {
    Total& total = totals.emplace_back(Total{std::vector<double>(kinds_.size()), {}, true});
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      total.weights[columns_[k]] = weights[k];
      if (weights[k] < 0 || (weights[k] > 0 && kinds_[columns_[k]] != model::StateKind::population))
        total.bounds_members = false;
    }
  }
  if (totals.size() == kinds_.size()) return {};
  const auto is_zero = [&](const Total& total) { return total.of(first) == 0 && total.of(last) == 0; };
  for (Total& total : totals) {
    const std::optional<std::size_t> lone = is_zero(total) ? lone_member(total) : std::nullopt;
    if (lone && !is_member(totals, *lone, &total)) total.sum_state = lone;
  }
  for (const Total& sum : sums_of_parts_) {
    const bool overlaps =
        is_member(totals, *sum.sum_state) || std::ranges::any_of(totals, [&](const Total& other) {
          return other.sum_state && sum.weights[*other.sum_state] != 0;
        });
    if (!overlaps && is_zero(sum) && holds_at(sum, parameters)) totals.push_back(sum);
  }
  std::erase_if(totals, [&](const Total& total) { return breaks_at_zero(total, parameters); });
  return totals;
}

Totals TotalFinder::at(const Subject& subject, std::uint64_t point) {
  const std::vector<double> first = subject.inputs(point, 0);
  const std::vector<double> last = subject.inputs(point, subject.start_count - 1);
  return at(parameters_in(subject.model, first), states_in(subject.model, first),
            states_in(subject.model, last));
}

TotalFinder::Survey TotalFinder::survey(const Subject& subject) {
  Survey survey;
  if (!rates_) return survey;
  for (const std::uint64_t point :
       points_to_try(subject, std::max<std::size_t>(kSurveyBudget / rates_->cost(), 1))) {
    Totals totals = at(subject, point);
    const auto known = std::ranges::find_if(
        survey.forms, [&](const TotalsForm& form) { return have_same_form(form.totals, totals); });
    if (known != survey.forms.end()) {
      known->weights_vary = known->weights_vary || !have_same_weights(known->totals, totals);
    } else if (survey.forms.size() < kMostForms) {
      survey.forms.push_back({std::move(totals)});
    }
  }
  survey.same_everywhere = survey.forms.size() == 1 && !survey.forms[0].weights_vary;
  std::erase_if(survey.forms, [](const TotalsForm& form) { return form.totals.empty(); });
  return survey;
}

}  // namespace ecosweep::transform
