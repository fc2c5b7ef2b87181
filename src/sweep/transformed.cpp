#include "sweep/transformed.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "transform/counters.hpp"
#include "transform/total_search.hpp"

namespace ecosweep::sweep {
namespace {

class TransformedCursor final : public Cursor {
 public:
  TransformedCursor(std::unique_ptr<Cursor> typed, std::size_t states, std::size_t parameters,
                    const transform::Transform& transform)
      : typed_(std::move(typed)), first_start_(states), parameters_(parameters), transform_(transform) {}

  void parameters(std::uint64_t point, std::span<double> values) override {
    typed_->parameters(point, values.first(parameters_));
    if (values.size() == parameters_) return;
    typed_->start(0, values.first(parameters_), first_start_);
    transform_.complete_parameters(values, first_start_);
  }

  void start(std::uint64_t start, std::span<const double> parameters, std::span<double> state) override {
    typed_->start(start, parameters.first(parameters_), state.first(first_start_.size()));
    transform_.complete(parameters, state);
  }

 private:
  std::unique_ptr<Cursor> typed_;
  std::vector<double> first_start_;
  std::size_t parameters_;
  const transform::Transform& transform_;
};

bool differs_between_starts(const transform::Subject& subject, std::uint64_t point,
                            const transform::Total& total) {
  constexpr std::uint64_t kStartsCompared = 64;
  const std::vector<double> first = subject.inputs(point, 0);
  const std::uint64_t count = std::min(subject.start_count, kStartsCompared);
  for (std::uint64_t k = 1; k < count; ++k) {
    const std::vector<double> other = subject.inputs(point, k * (subject.start_count - 1) / (count - 1));
    const std::size_t state = model::Model::state_input(0);
    if (!total.is_equal_at(std::span(first).subspan(state), std::span(other).subspan(state))) return true;
  }
  return false;
}

std::string note_on_total(const model::Model& model, const transform::Total& total) {
  std::size_t last = total.weights.size() - 1;
  while (total.weights[last] == 0) --last;
  const bool is_taken = std::ranges::count(model.states, "N", &model::State::name) > 0;
  const std::string name = is_taken ? "total" : "N";
  const std::string others = total.text(model, -1, last);
  std::string start = name + (others.empty()     ? ""
                              : others[0] == '-' ? " - " + others.substr(1)
                                                 : " + " + others);
  if (total.weights[last] != 1) start = fmt::format("({})/{:.10g}", start, total.weights[last]);
  return fmt::format(
      "{} never changes, and differs between the starts. Ends that continue into one another as it changes "
      "count as one attractor, a continuum.\nTo fix the total at a parameter {}, write {} = \"{}\" under "
      "[initial].",
      total.text(model), name, model.states[last].name, start);
}

}  // namespace

transform::Subject subject_of(const Plan& plan) {
  transform::Subject subject{plan.model,         plan.fixed_parameters, {},
                             plan.point_count(), plan.start_count(),    {}};
  for (const Dimension& dimension : plan.parameter_dimensions) subject.point_shape.push_back(dimension.size);
  subject.inputs = [&model = plan.model, cursor = std::shared_ptr(plan.make_cursor())](std::uint64_t point,
                                                                                       std::uint64_t start) {
    std::vector<double> inputs(model.input_count());
    const std::span parameters = std::span(inputs).subspan(model.parameter_input(0));
    cursor->parameters(point, parameters);
    cursor->start(start, parameters,
                  std::span(inputs).subspan(model::Model::state_input(0), model.states.size()));
    return inputs;
  };
  return subject;
}

Plan transformed(const Plan& plan, const transform::Transform& transform) {
  Plan other;
  other.model = transform.model();
  other.fixed_parameters = transform.fixed_parameters();
  other.derived_parameters.resize(other.model.parameters.size());
  // Added states move the parameters among the inputs.
  for (std::size_t p = 0; p < plan.derived_parameters.size(); ++p) {
    if (const std::optional<model::Id>& derived = plan.derived_parameters[p];
        derived && !plan.fixed_parameters[p]) {
      other.derived_parameters[p] =
          other.model.graph.import(plan.model.graph, {&*derived, 1}, [&](std::size_t input) {
            return other.model.graph.input(
                other.model.parameter_input(input - plan.model.parameter_input(0)));
          })[0];
    }
  }
  other.settings = plan.settings;
  other.parameter_dimensions = plan.parameter_dimensions;
  other.start_dimensions = plan.start_dimensions;
  other.make_cursor = [make_typed = plan.make_cursor, states = plan.model.states.size(),
                       parameters = plan.model.parameters.size(), &transform] {
    return std::make_unique<TransformedCursor>(make_typed(), states, parameters, transform);
  };
  return other;
}

std::vector<std::string> notes_on_structure(const Plan& plan) {
  std::vector<std::string> notes;
  if (plan.settings.until) return notes;
  const transform::Subject subject = subject_of(plan);
  const std::vector<std::size_t> counters = transform::find_counters(subject);
  for (const std::size_t i : counters) {
    notes.push_back(
        fmt::format("no rate reads `{0}`, so it only counts. Where it grows for ever, the outcome is "
                    "`unbounded`.\nTo map the "
                    "other states, remove its equation. To observe `{0}` at a given time, set run.until.",
                    plan.model.states[i].name));
  }
  if (plan.start_count() == 1) return notes;
  std::uint64_t middle = 0;
  for (const std::uint64_t size : subject.point_shape) middle = middle * size + size / 2;
  for (const transform::Total& total : transform::TotalFinder(subject).at(subject, middle)) {
    const bool counts = std::ranges::any_of(counters, [&](std::size_t i) { return total.weights[i] != 0; });
    if (!counts && differs_between_starts(subject, middle, total))
      notes.push_back(note_on_total(plan.model, total));
  }
  return notes;
}

}  // namespace ecosweep::sweep
