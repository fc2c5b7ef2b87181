#include "analysis/equilibria/conservation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sweep/transformed.hpp"

namespace ecosweep::analysis {
namespace {

// Totals are sought at these shares of the axis, which avoid round numbers.
constexpr std::array kSharesOfAxis = {0.0107, 0.2713, 0.5231, 0.7577, 0.9887};

// The best fit with the terms that `chosen` marks, and whether it is exact.
std::pair<AlongAxis, bool> fit_terms(const Vector& axis, const Vector& values, unsigned chosen) {
  constexpr double kExact = 1e-11;
  const double unit = axis.lpNorm<Eigen::Infinity>();
  Matrix terms = Matrix::Zero(axis.size(), 3);
  for (Index k = 0; k < axis.size(); ++k) {
    const std::array all{1.0, axis[k] / unit, unit / axis[k]};
    for (Index term = 0; term < 3; ++term) terms(k, term) = (chosen >> term & 1) != 0 ? all.at(term) : 0;
  }
  const Vector factors = solve(terms, values).x;
  return {{factors[0], factors[1] / unit, factors[2] * unit},
          (product(terms, factors) - values).isZero(kExact * values.lpNorm<Eigen::Infinity>())};
}

// The simplest exact fit, or else the best line.
std::pair<AlongAxis, bool> fit_along(const Vector& axis, const Vector& values) {
  if ((values.array() == values[0]).all()) return {{values[0]}, true};
  for (const unsigned chosen : {0b001, 0b010, 0b100, 0b011, 0b101, 0b111}) {
    if (const auto fit = fit_terms(axis, values, chosen); fit.second) return fit;
  }
  return fit_terms(axis, values, 0b011);
}

std::string text_of(const AlongAxis& value, const std::string& axis) {
  std::string sum;
  const auto add = [&](double factor, const std::string& rest) {
    if (factor == 0) return;
    const std::string size = fmt::format("{:.6g}", std::abs(factor));
    sum += sum.empty() ? (factor < 0 ? "-" : "") : (factor < 0 ? " - " : " + ");
    sum += size == "1" && rest.starts_with('*') ? rest.substr(1) : size + rest;
  };
  add(value.constant, "");
  add(value.linear, "*" + axis);
  add(value.inverse, "/" + axis);
  return sum.empty() ? "0" : sum;
}

}  // namespace

Conservation::Conservation(const sweep::Plan& plan) : plan_(plan), equations_(equations_of(plan)) {
  const transform::Subject subject = sweep::subject_of(plan);
  transform::TotalFinder finder(subject, transform::TotalFinder::AtZero::may_break);
  parameters_ = model::Evaluator(equations_.graph, equations_.parameters);
  const std::unique_ptr<sweep::Cursor> cursor = plan.make_cursor();
  const auto n = std::ssize(plan.model.states);
  Vector axis(kSharesOfAxis.size());
  Matrix samples;
  std::optional<transform::HeldTotals> held;
  for (Index k = 0; k < axis.size(); ++k) {
    axis[k] =
        std::lerp(equations_.starts.front().back(), equations_.starts.back().back(), kSharesOfAxis.at(k));
    std::vector<double> parameters = parameters_at(Vector::Constant(n + 1, axis[k]));
    std::vector<double> start(n);
    cursor->start(0, parameters, start);
    const transform::Totals totals = finder.at(parameters, start, start);
    if (totals.empty() || (held && !held->fits(totals))) return;
    if (!held) held.emplace(subject, transform::TotalsForm{totals, true});
    transform::Pace pace = held->pace();
    parameters.resize(held->model().parameters.size());
    held->hold(totals, start, pace, parameters);
    if (k == 0) samples.resize(axis.size(), std::ssize(parameters));
    samples.row(k) = Eigen::Map<const Vector>(parameters.data(), samples.cols());
  }
  std::vector<AlongAxis> added{{samples(axis.size() / 2, static_cast<Index>(held->rate_parameter()))}};
  for (std::size_t p = held->value_parameter(0); p < held->model().parameters.size(); ++p) {
    const auto [value, is_exact] = fit_along(axis, samples.col(static_cast<Index>(p)));
    if (!is_exact && p >= held->first_weight_parameter()) return;
    added.push_back(value);
  }
  equations_ = equations_of(plan, held->model(), added);
  parameters_ = model::Evaluator(equations_.graph, equations_.parameters);
  held_ = std::move(held);
  added_ = std::move(added);
}

std::vector<double> Conservation::parameters_at(const Vector& point) {
  return parameters_({point.data(), static_cast<std::size_t>(point.size())});
}

bool Conservation::holds_at(const Vector& point) {
  std::vector<double> state(point.data(), point.data() + point.size() - 1);
  return !held_ || held_->complete(parameters_at(point), state);
}

void Conservation::leave_out_totals(const Vector& point, std::vector<Complex>& eigenvalues) {
  if (!held_) return;
  for (const Complex added :
       held_->added_eigenvalues(parameters_at(point), {point.data(), plan_.model.states.size()})) {
    const auto nearest =
        std::ranges::min_element(eigenvalues, {}, [&](Complex z) { return std::abs(z - added); });
    // Rounding may have made a pair of it and an equal eigenvalue of the model.
    std::ranges::replace(eigenvalues, std::conj(*nearest), Complex(nearest->real()));
    eigenvalues.erase(nearest);
  }
}

std::vector<std::string> Conservation::notes(std::string_view things) {
  std::vector<std::string> sentences;
  if (!held_) return sentences;
  const auto as_point = [](const std::vector<double>& start) {
    return Eigen::Map<const Vector>(start.data(), std::ssize(start));
  };
  const std::vector<std::vector<double>>& starts = equations_.starts;
  const bool for_every_start =
      std::ranges::all_of(starts, [&](const auto& start) { return holds_at(as_point(start)); });
  const std::string axis = plan_.point_count() > 1 ? require_one_axis(plan_).long_name : "";
  const transform::Totals totals = held_->totals_in(parameters_at(as_point(starts.back())));
  const bool weights_vary = !transform::have_same_weights(totals, held_->totals());
  for (std::size_t k = 0; k < totals.size(); ++k) {
    sentences.push_back(fmt::format(
        "{} never changes{}. The {} are those on which it is {}, as it is at {}.",
        totals[k].text(plan_.model),
        weights_vary ? fmt::format(", with these weights at the highest {}", axis) : "", things,
        text_of(added_[1 + k], axis),
        for_every_start ? "the start" : fmt::format("the first start; other starts have other {}", things)));
  }
  return sentences;
}

}  // namespace ecosweep::analysis
