#include "integrate/methods/step_kernel.hpp"

#include <numbers>
#include <numeric>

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
    if (statement.kind != jit::Routine::Statement::call) roots.push_back(statement.node);
  }
  return std::ranges::count_if(routine.graph().reachable(roots), [&](model::Id id) {
    const Op op = routine.graph()[id].op;
    return operand_count(op) > 0 && op != Op::negate && op != Op::select &&
           !has(op, model::kCorner | model::kJump);
  });
}

class StepBuilder {
 public:
  // `shared_rates`, if given, reads x and the time from the scratch slots and writes the rates after them.
  StepBuilder(jit::Routine& routine, const System& system, const Layout& layout,
              const jit::Routine* shared_rates)
      : routine_(routine),
        system_(system),
        layout_(layout),
        shared_rates_(shared_rates),
        n_(system.size()),
        time_(load(Layout::time)),
        y_(load_all(Layout::y)),
        slope_(load_all(layout.slope)) {}

  void build(const Method& method) {
    const Term wanted = load(Layout::step);
    stop_time_ = load(layout_.stop_time);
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
    const Term accepted = error <= 1;  // Not so for an error that is not a number.
    const Term factor =
        min(max(kStepSafety * routine_.rough_power(abs(error), -0.5 / method.order), kLeastStepFactor),
            kMostStepFactor);
    // A step that was cut short to arrive says little about the next.
    conclude(accepted, select(accepted * arrives_, max(wanted, step_ * factor), step_ * factor));
  }

 private:
  void choose_step(Term wanted) {
    arrives_ = stop_time_ - time_ <= wanted;
    step_ = select(arrives_, stop_time_ - time_, wanted);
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
    const Term steps_left = load(Layout::steps_left) - 1;
    routine_.report(max(steps_left <= 0, accepted * events(arrives_)));
    store(Layout::step, min(next, load(layout_.largest_step)));
    store(Layout::steps_left, steps_left);
    store(Layout::last_step, select(accepted, step_, routine_.number(0)));
    store(Layout::time, select(accepted, select(arrives_, stop_time_, time_ + step_), time_));
    for (std::size_t i = 0; i < n_; ++i) commit(i, accepted);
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

  // The scalar twin is `StepRules::scale`.
  Term scale(std::size_t i) {
    const Term larger = max(abs(y_[i]), abs(new_y_[i]));
    switch (system_.coordinate(i)) {
      case Coordinate::logarithm:
        return max(min(abs(y_[i]), abs(new_y_[i])) * (1 / kLargeLogarithm), 1);
      case Coordinate::floored:
        return max(select(y_[i] <= 0, max(larger, kShareOfSize * load(layout_.size + i)), larger),
                   kSmallestScale);
      case Coordinate::real:
        return max(max(larger, kShareOfSize * load(layout_.size + i)), kSmallestScale);
      case Coordinate::proportional:
        return max(larger, kSmallestScale);
      default:
        return routine_.number(1);
    }
  }

  // In units of the tolerance.
  Term squared_error(const Tableau& tableau) {
    const auto square = [](Term a) { return a * a; };
    Term fine = routine_.number(0);
    Term coarse = fine;
    Term extra = fine;
    for (std::size_t i = 0; i < n_; ++i) {
      Term weight = step_;
      if (!system_.is_angle(i)) {
        weight = step_ *
                 routine_.rough_power(system_.is_logarithm(i) ? min(scale(i), kLargestScale) : scale(i), -1);
      } else if (layout_.watches) {
        extra = extra + square(square(square((new_y_[i] - y_[i]) * (1 / kLargestTurn))));
      }
      fine = fine + square(weight * weighted(tableau.error, tableau.error.size(), i));
      if (tableau.coarse_error.empty()) continue;
      coarse = coarse + square(weight * weighted(tableau.coarse_error, tableau.coarse_error.size(), i));
      const Term last = stage_slopes_.back()[i];
      extra = extra + (last - last);  // The estimates leave out the last slope, which must be finite too.
    }
    if (!tableau.coarse_error.empty()) fine = fine * (fine / (fine + 0.01 * coarse + kSmallestScale));
    return fine * square(load(layout_.inverse_tolerance)) + extra;
  }

  Term crosses_section(std::size_t i) {
    const Term level = load(layout_.section_level);
    const Term chosen = equal(load(layout_.section_state), static_cast<double>(i));
    if (!system_.is_angle(i)) return chosen * ((y_[i] < level) * (level <= new_y_[i]));
    const Term turns = load(layout_.section_direction) * (0.5 * std::numbers::inv_pi);
    return chosen * (call(Op::floor, (y_[i] - level) * turns) < call(Op::floor, (new_y_[i] - level) * turns));
  }

  Term in_zone() {
    Terms offsets;
    for (std::size_t i = 0; i < n_; ++i) {
      const Term offset = new_x_[i] - load(layout_.zone_centre + i);
      offsets.push_back(system_.is_angle(i)
                            ? offset - 2 * std::numbers::pi *
                                           call(Op::floor, offset * (0.5 * std::numbers::inv_pi) + 0.5)
                            : offset);
    }
    Term distance = routine_.number(0);
    std::size_t slot = layout_.zone_shape;
    for (std::size_t row = 0; row < n_; ++row) {
      Term sum = routine_.number(0);
      for (std::size_t column = row; column < n_; ++column) sum = sum + load(slot++) * offsets[column];
      distance = distance + sum * sum;
    }
    return distance < 1;
  }

  // The scalar twin is `StepRules::has_event`.
  Term events(Term any) {
    for (std::size_t i = 0; i < n_; ++i) {
      if (system_.has_floor(i)) {
        const Term lowest =
            select(0 < stage_slopes_.back()[i], min(y_[i] + step_ * slope_[i], new_y_[i]), new_y_[i]);
        any = max(any, lowest < min(load(layout_.floor + i), y_[i]));
      }
      if (!layout_.watches) continue;
      any = max(any, crosses_section(i));
      if (system_.is_angle(i)) continue;
      any = max(any, load(layout_.ceiling + i) < (system_.is_population(i) ? new_y_[i] : abs(new_y_[i])));
    }
    return layout_.has_zone ? max(any, in_zone()) : any;
  }

  void commit(std::size_t i, Term accepted) {
    const Term y = select(accepted, new_y_[i], y_[i]);
    if (layout_.rewinds) {
      store(layout_.previous_y + i, y_[i]);
      store(layout_.previous_slope + i, slope_[i]);
    }
    if (layout_.watches) {
      store(layout_.low + i, min(load(layout_.low + i), y));
      store(layout_.high + i, max(load(layout_.high + i), y));
    }
    if (Layout::has_size(system_.coordinate(i))) store(layout_.size + i, max(load(layout_.size + i), abs(y)));
    store(Layout::y + i, y);
    store(layout_.slope + i, select(accepted, stage_slopes_.back()[i], slope_[i]));
  }

  jit::Routine& routine_;
  const System& system_;
  const Layout& layout_;
  const jit::Routine* shared_rates_;
  std::size_t n_;
  Term time_, stop_time_, step_, arrives_;
  Terms y_, slope_, new_y_, new_x_;
  std::vector<Terms> stage_slopes_;
};

}  // namespace

StepKernel::StepKernel(const System& system, const Layout& layout, const Method& method, jit::Shape shape)
    : slots_(layout.count + 2 * system.size() + 1),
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
  if (!inlined) {
    const Terms values = rates_at(rates, system, layout,
                                  [&](std::size_t input) { return rates.load(at(layout.count + input)); });
    // As many long sums as keep the arithmetic units busy, and still fit in registers.
    constexpr std::size_t kTogether = 8;
    for (std::size_t first = 0; first < n; first += kTogether) {
      std::vector<model::Id> group;
      for (std::size_t i = first; i < std::min(first + kTogether, n); ++i) group.push_back(values[i].id);
      rates.compute_together(group);
      for (std::size_t k = 0; k < group.size(); ++k)
        rates.store(at(layout.count + n + 1 + first + k), values[first + k]);
    }
  }
  StepBuilder(step, system, layout, inlined ? nullptr : &rates).build(method);
  operations_ = count_operations(step) + evaluations_ * count_operations(rates);
  program_ = std::make_unique<jit::Program>(std::vector<const jit::Routine*>{&step, &rates}, shape);
  function_ = (*program_)[0];
}

}  // namespace ecosweep::integrate
