#include "integrate/methods/step_kernel.hpp"

#include <numeric>

#include "integrate/methods/shared_rates.hpp"
#include "integrate/methods/step_control.hpp"
#include "integrate/methods/taylor.hpp"

namespace ecosweep::integrate {
namespace {

using model::Op;
using model::Term;
using Terms = std::vector<Term>;

// Rates with more operations than this, over all stages and vectors, become a function of their own.
constexpr std::size_t kLargestInlined = 4000;

constexpr jit::Place at(std::size_t slot) { return {2, slot}; }

// The rates at x and a time, with the coefficients read from the block.
Terms rates_at(jit::Routine& routine, const System& system, const Layout& layout,
               const std::function<Term(std::size_t)>& xt) {
  const std::size_t n = system.size();
  Terms rates;
  for (const model::Id id :
       routine.graph().import(system.graph(), system.rate_nodes(), [&](std::size_t input) {
         return (input <= n ? xt(input) : routine.load(at(layout.coefficients + input - n - 1))).id;
       })) {
    rates.push_back({&routine.graph(), id});
  }
  return rates;
}

std::size_t count_operations(const jit::Routine& routine) {
  std::vector<model::Id> roots;
  for (const jit::Routine::Statement& statement : routine.statements()) {
    if (statement.kind != jit::Routine::Statement::call &&
        statement.kind != jit::Routine::Statement::multiply)
      roots.push_back(statement.node);
  }
  std::size_t in_products = 0;
  for (const jit::Routine::Matrix& matrix : routine.matrices())
    in_products += 2 * matrix.size() * matrix[0].size();
  return in_products + std::ranges::count_if(routine.graph().reachable(roots), [&](model::Id id) {
           const Op op = routine.graph()[id].op;
           return operand_count(op) > 0 && op != Op::negate && op != Op::select &&
                  !has(op, model::kCorner | model::kJump);
         });
}

// The segments of all lanes, as `StepControl` reads and writes them.
struct SegmentInLanes {
  using Number = Term;
  jit::Routine* routine;

  [[nodiscard]] Term load(std::size_t slot) const { return routine->load(at(slot)); }
  void store(std::size_t slot, Term value) const { routine->store(at(slot), value); }
  [[nodiscard]] Term number(double value) const { return routine->number(value); }
  [[nodiscard]] Term power(Term base, double exponent) const { return routine->rough_power(base, exponent); }
  [[nodiscard]] Term report(Term ended) const {
    routine->report(ended);
    return ended;
  }
};

class StepBuilder {
 public:
  // `shared_rates`, if given, reads x and the time from the scratch slots and writes the rates after them.
  StepBuilder(jit::Routine& routine, const System& system, const Layout& layout,
              const jit::Routine* shared_rates)
      : routine_(routine),
        system_(system),
        layout_(layout),
        shared_rates_(shared_rates),
        control_(system, layout, {&routine}),
        n_(system.size()),
        time_(load(Layout::time)),
        y_(load_all(Layout::y)),
        slope_(load_all(layout.slope)) {}

  void build(const Method& method) {
    const Term wanted = load(Layout::step);
    if (method.tableau == nullptr) {
      const Term allowed = expand(method.order, wanted);
      Term spoilt = routine_.number(0);
      for (const Term y : new_y_) spoilt = spoilt + (y - y);
      conclude(equal(spoilt, 0), allowed);
      return;
    }
    choose_step(wanted);
    take_stages(*method.tableau);
    const Term error = squared_error(*method.tableau);
    // An error that is not a number is not accepted.
    conclude(error <= 1, control_.next_step(error, method.order, wanted, {step_, arrives_}));
  }

 private:
  void choose_step(Term wanted) {
    const auto length = control_.cut(wanted);
    step_ = length.step;
    arrives_ = length.arrives;
  }

  // Takes the step at which the last two terms of the series are within the tolerance, and returns its size.
  Term expand(int order, Term last_step) {
    const std::vector<Series> series = taylor_series(routine_, system_, order, [&](std::size_t input) {
      if (input <= n_) return input < n_ ? y_[input] : time_;
      return load(layout_.coefficients + input - n_ - 1);
    });
    new_y_ = y_;
    // A state that passes through zero is measured against what it covers in a step.
    for (std::size_t i = 0; i < n_; ++i) {
      if (system_.coordinate(i) == Coordinate::real) new_y_[i] = series[i][1] * last_step;
    }
    Term allowed = min(kMostStepFactor * last_step, load(layout_.largest_step));
    for (const int k : {order - 1, order}) {
      Term term = routine_.number(kSmallestScale);
      for (std::size_t i = 0; i < n_; ++i)
        term = max(term, abs(series[i][k]) *
                             (system_.is_angle(i) ? term.number(1) : routine_.rough_power(scale(i), -1)));
      allowed = min(routine_.rough_power(abs(term * load(layout_.inverse_tolerance)), -1.0 / k), allowed);
    }
    choose_step(allowed);
    stage_slopes_ = {slope_};
    for (std::size_t i = 0; i < n_; ++i) {
      Term slope = routine_.number(0);
      new_y_[i] = series[i].back();
      for (int k = order - 1; k >= 0; --k) {
        slope = slope * step_ + new_y_[i];
        new_y_[i] = new_y_[i] * step_ + series[i][k];
      }
      stage_slopes_.back()[i] =
          system_.has_floor(i) ? slope : series[i][1];  // Only a floor needs it exactly.
    }
    return allowed;
  }

  void conclude(Term accepted, Term next) {
    Term in_zone = routine_.number(0);
    if (layout_.has_zone) {
      Terms offsets;
      for (std::size_t i = 0; i < n_; ++i) offsets.push_back(new_x_[i] - load(layout_.zone_centre + i));
      in_zone = ellipsoid_distance(
                    system_, in_zone, [&](std::size_t i) { return offsets[i]; },
                    [&](std::size_t k) { return load(layout_.zone_shape + k); }) < 1;
    }
    control_.conclude(accepted, next, {step_, arrives_}, in_zone, [&](std::size_t i) {
      return StepControl<SegmentInLanes>::Ends{y_[i], slope_[i], new_y_[i], stage_slopes_.back()[i]};
    });
  }

  Term load(std::size_t slot) { return routine_.load(at(slot)); }
  void store(std::size_t slot, Term value) { routine_.store(at(slot), value); }
  Terms load_all(std::size_t first) {
    Terms terms;
    for (std::size_t i = 0; i < n_; ++i) terms.push_back(load(first + i));
    return terms;
  }

  // Sets `new_x_` and returns the slopes at `new_y_`.
  Terms slopes_at(Term time) {
    new_x_ = new_y_;
    for (std::size_t i = 0; i < n_; ++i) {
      if (system_.is_logarithm(i)) new_x_[i] = routine_.opaque(call(Op::exp, new_y_[i]));
      if (system_.is_floored(i)) new_x_[i] = max(0, new_y_[i]);
    }
    const auto xt = [&](std::size_t input) { return input < n_ ? new_x_[input] : time; };
    Terms slopes;
    if (shared_rates_ == nullptr) {
      slopes = rates_at(routine_, system_, layout_, xt);
    } else {
      for (std::size_t i = 0; i <= n_; ++i) store(layout_.count + i, xt(i));
      routine_.call(*shared_rates_);
      slopes = load_all(layout_.count + n_ + 1);
    }
    for (std::size_t i = 0; i < n_; ++i) {
      if (system_.is_logarithm(i)) slopes[i] = select(-kInfinity < y_[i], slopes[i], routine_.number(0));
      // Whether it is held is settled at the start of the step, so that a step through zero stays smooth.
      if (system_.is_floored(i)) slopes[i] = select(y_[i] <= 0, max(0, slopes[i]), slopes[i]);
      routine_.compute(slopes[i]);
    }
    return slopes;
  }

  Term weighted(const std::vector<double>& weights, std::size_t count, std::size_t state) {
    Term sum = routine_.number(0);
    for (std::size_t k = 0; k < count; ++k) sum = sum + weights[k] * stage_slopes_[k][state];
    return sum;
  }

  void take_stages(const Tableau& tableau) {
    stage_slopes_ = {slope_};
    new_y_ = y_;
    for (const std::vector<double>& weights : tableau.stages) {
      for (std::size_t i = 0; i < n_; ++i) new_y_[i] = y_[i] + step_ * weighted(weights, weights.size(), i);
      stage_slopes_.push_back(
          slopes_at(time_ + step_ * std::accumulate(weights.begin(), weights.end(), 0.0)));
    }
  }

  Term scale(std::size_t i) { return control_.scale(i, y_[i], new_y_[i]); }

  // In units of the tolerance.
  Term squared_error(const Tableau& tableau) {
    const auto square = [](Term a) { return a * a; };
    Term fine = routine_.number(0);
    Term coarse = fine;
    Term extra = fine;
    for (std::size_t i = 0; i < n_; ++i) {
      const Term weight = system_.is_angle(i) ? step_ : step_ * routine_.rough_power(scale(i), -1);
      extra = extra + control_.turn_error(i, y_[i], new_y_[i]);
      fine = fine + square(weight * weighted(tableau.error, tableau.error.size(), i));
      if (tableau.coarse_error.empty()) continue;
      coarse = coarse + square(weight * weighted(tableau.coarse_error, tableau.coarse_error.size(), i));
      const Term last = stage_slopes_.back()[i];
      extra = extra + (last - last);  // The estimates leave out the last slope, which must be finite too.
    }
    if (!tableau.coarse_error.empty()) fine = fine * (fine / (fine + 0.01 * coarse + kSmallestScale));
    return fine * square(load(layout_.inverse_tolerance)) + extra;
  }

  jit::Routine& routine_;
  const System& system_;
  const Layout& layout_;
  const jit::Routine* shared_rates_;
  StepControl<SegmentInLanes> control_;
  std::size_t n_;
  Term time_, step_, arrives_;
  Terms y_, slope_, new_y_, new_x_;
  std::vector<Terms> stage_slopes_;
};

}  // namespace

StepKernel::StepKernel(const System& system, const Layout& layout, const Method& method, jit::Shape shape)
    : slots_(layout.count + shared_rates_size(system.size())),
      evaluations_(method.tableau != nullptr ? method.tableau->stages.size()
                                             : static_cast<std::size_t>(method.order)) {
  const std::size_t n = system.size();
  // Few states leave the processor waiting on long chains of dependent operations, which more vectors fill.
  if (shape.vectors == 0) shape.vectors = n <= 8 ? 2 : 1;
  lanes_ = shape.lanes();

  jit::Routine step(true);
  jit::Routine rates(true);
  const std::size_t operations = system.graph().reachable(system.rate_nodes()).size();
  const bool inlined = method.tableau == nullptr ||
                       operations * evaluations_ * static_cast<std::size_t>(shape.vectors) <= kLargestInlined;
  if (!inlined) write_shared_rates(rates, system, layout.count, layout.coefficients);
  StepBuilder(step, system, layout, inlined ? nullptr : &rates).build(method);
  operations_ = count_operations(step) + evaluations_ * count_operations(rates);
  program_ = std::make_unique<jit::Program>(std::vector<const jit::Routine*>{&step, &rates}, shape);
  function_ = (*program_)[0];
}

}  // namespace ecosweep::integrate
