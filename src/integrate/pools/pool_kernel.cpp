#include "integrate/pools/pool_kernel.hpp"

#include "integrate/methods/step_control.hpp"
#include "integrate/pools/trial_step.hpp"

namespace ecosweep::integrate {
namespace {

using model::Term;

class PoolStepWriter {
 public:
  PoolStepWriter(LaneCode& code, PoolKernel::Kind kind) : code_(code), slots_(code.slots), kind_(kind) {}

  void write() {
    const Term remaining = code_.load(Slots::until) - code_.load(Slots::time);
    const Term wanted = min(remaining, code_.load(Slots::step));
    const bool has_tangent = kind_.is_orbit && PoolKernel::has_tangent(code_.system);
    trial_ = kind_.is_stiff ? rosenbrock_step(code_, wanted)
                            : dormand_prince_step(code_, wanted,
                                                  has_tangent ? code_.load_states(slots_.tangent) : Terms{});
    x_ = code_.load_states(Slots::x);
    const Term arrives = remaining <= trial_.step;
    const Term accepted = control(arrives);
    taken_ = accepted;
    Term event = select(accepted * arrives, number(Slots::kArrival), number(Slots::kNothing));
    if (!code_.system.depends_on_time()) {
      const Term crosses = watch_section(accepted);
      event = select(crosses, number(Slots::kCrossing), event);
    }
    const Term left = code_.load(Slots::steps_left) - select(accepted, trial_.cost, number(1));
    const Term stops = max(left <= 0, 0 < event);
    code_.routine.report(kind_.is_single ? max(stops, accepted * (lowest_ < PoolKernel::kLeastSingle))
                                         : stops);
    code_.store(Slots::steps_left, left);
    code_.store(slots_.event, event);

    watch_speed();
    if (kind_.is_orbit) measure();
    if (has_tangent) keep_tangent();
    update(Slots::time, select(arrives, code_.load(Slots::until), code_.load(Slots::time) + trial_.step));
    for (std::size_t i = 0; i < code_.n; ++i) {
      const Term x = select(taken_, trial_.x[i], x_[i]);
      code_.store(Slots::x + i, x);
      update(slots_.slope + i, trial_.slope[i]);
      widen(i, x);
    }
  }

 private:
  Term number(double value) { return code_.routine.number(value); }
  void update(std::size_t slot, Term value) { code_.store(slot, select(taken_, value, code_.load(slot))); }
  void widen(std::size_t i, Term x) {
    code_.store(slots_.low + i, min(x, code_.load(slots_.low + i)));
    code_.store(slots_.high + i, max(x, code_.load(slots_.high + i)));
  }

  // Chooses the next step, and returns whether this one is good. The last error takes part, which keeps a
  // step that stability limits from swinging (Gustafsson 1991).
  Term control(Term arrives) {
    constexpr double kSafety = 0.9, kLeastFactor = 0.2, kMostFactor = 5;
    constexpr double kMemory = 0.04, kLeastError = 1e-8;
    const Term inverse = code_.load(Slots::inverse_tolerance);
    Term error = trial_.squared_error * (inverse * inverse);
    lowest_ = number(1);
    for (std::size_t i = 0; i < code_.n; ++i) {
      if (code_.system.is_population(i) && !trial_.is_logarithm[i]) lowest_ = min(trial_.x[i], lowest_);
      if (!kind_.is_orbit || !trial_.is_logarithm[i]) continue;
      // Simpson's rule must follow a population that adds to its mean.
      constexpr double kNegligibleShare = 1e-4, kLargestRise = 0.5;
      const Term counts = kNegligibleShare * code_.load(slots_.high + i) < max(x_[i], trial_.x[i]);
      Term rise =
          select(counts, code_.load(slots_.weight + i) * trial_.rise[i], number(0)) * (1 / kLargestRise);
      for (int squaring = 0; squaring < 3; ++squaring) rise = rise * rise;
      error = error + rise;
    }
    Term usable = error < HUGE_VAL;  // Not so for an error that is not a number.
    if (!code_.routine.graph().is(lowest_.id, 1)) usable = usable * (0 <= lowest_);
    usable = usable * trial_.is_sound;
    const Term accepted = usable * (error <= 1);
    const Term bounded = max(error, kLeastError);
    const double memory = kind_.is_stiff ? 0 : kMemory;
    Term factor = kSafety * code_.routine.rough_power(bounded, -0.5 * (1.0 / trial_.order - 0.75 * memory));
    const Term remembered = code_.load(Slots::memory);
    const Term wanted = code_.load(Slots::step);
    if (memory > 0) {
      factor = factor * remembered;
      code_.store(Slots::memory, select(accepted * (0 < wanted),
                                        code_.routine.rough_power(bounded, 0.5 * memory), number(1)));
    }
    const Term next =
        trial_.step * select(usable, min(max(factor, kLeastFactor), kMostFactor), number(kLeastFactor));
    // A step that was cut short to arrive says little about the next.
    const Term kept = select(0 < wanted, wanted, remembered);
    code_.store(Slots::step, select(max(accepted * arrives, wanted <= 0), kept, next));
    return accepted;
  }

  Term watch_section(Term accepted) {
    Term side = -code_.load(Slots::level);
    for (std::size_t i = 0; i < code_.n; ++i) {
      side = side + code_.load(slots_.normal + i) * trial_.x[i];
      code_.store(slots_.trial_x + i, trial_.x[i]);
      code_.store(slots_.trial_slope + i, trial_.slope[i]);
    }
    code_.store(slots_.trial_step, trial_.step);
    const Term crosses = accepted * ((code_.load(Slots::side) < 0) * (0 <= side));
    taken_ = accepted * (1 - crosses);
    update(Slots::side, side);
    return crosses;
  }

  // On a path, a population on its way out must not hide that the others linger at a saddle.
  void watch_speed() {
    Term speed = number(code_.least);
    for (std::size_t i = 0; i < code_.n; ++i) {
      const Term weight = code_.load(slots_.weight + i);
      const Term per_size = trial_.slope[i] * trial_.inverse_size[i];
      speed = max(kind_.is_orbit ? abs(per_size) * weight
                                 : max(per_size, -(trial_.slope[i] * min(weight, trial_.inverse_size[i]))),
                  speed);
    }
    // The step of length 0 is left out: a state that begins at zero has no size yet.
    const Term counts = taken_ * (0 < trial_.step);
    const Term slowest = code_.load(Slots::slowest);
    code_.store(Slots::slowest, select(counts, min(speed, slowest), slowest));
    if (kind_.is_orbit) return;
    const Term rebound = code_.load(Slots::rebound);
    code_.store(Slots::rebound,
                select(counts, max(speed * code_.routine.rough_power(slowest, -1), rebound), rebound));
  }

  // On the cubic through both ends of the step with the slopes there.
  Term state_within(std::size_t i, Term share) {
    const Term first = trial_.step * trial_.first_rate[i];
    const Term cube = first + trial_.step * trial_.last_rate[i] - 2 * trial_.rise[i];
    const Term change = share * (first + share * ((trial_.rise[i] - first - cube) + share * cube));
    return trial_.is_logarithm[i] ? x_[i] * call(model::Op::exp, change) : x_[i] + change;
  }

  // Where a state turns within the step, or else an end of the step.
  Term turning_share(std::size_t i) {
    const Term first = trial_.step * trial_.first_rate[i];
    const Term last = trial_.step * trial_.last_rate[i];
    const Term cube = first + last - 2 * trial_.rise[i];
    const Term square = trial_.rise[i] - first - cube;
    const Term guess = first / (first - last);
    const Term better =
        guess - (first + guess * (2 * square + 3 * guess * cube)) / (2 * square + 6 * guess * cube);
    return select(first * trial_.inverse_size[i] * last < 0, min(max(better, 0), 1), number(0));
  }

  void measure() {
    const auto add_simpson = [&](std::size_t slot, Term first, Term middle, Term last) {
      update(slot, code_.load(slot) + trial_.step * (1.0 / 6) * (first + 4 * middle + last));
    };
    Terms middle;
    for (std::size_t i = 0; i < code_.n; ++i) {
      middle.push_back(state_within(i, number(0.5)));
      add_simpson(slots_.integral + i, x_[i], middle[i], trial_.x[i]);
      widen(i, select(taken_, state_within(i, turning_share(i)), x_[i]));
    }
    const Term time = code_.load(Slots::time);
    const Term last = code_.divergence(trial_.x, time + trial_.step);
    add_simpson(slots_.divergence_integral, code_.load(slots_.divergence),
                code_.divergence(middle, time + 0.5 * trial_.step), last);
    update(slots_.divergence, last);
  }

  // Its part along the flow neither grows nor decays, and would drown a small multiplier.
  void keep_tangent() {
    Term along = number(0);
    Term squared_flow = number(code_.least);
    for (std::size_t i = 0; !code_.system.depends_on_time() && i < code_.n; ++i) {
      const Term weight = code_.load(slots_.weight + i) * trial_.inverse_size[i];
      const Term flow = weight * trial_.slope[i];
      along = along + flow * (weight * trial_.tangent[i]);
      squared_flow = squared_flow + flow * flow;
    }
    for (std::size_t i = 0; i < code_.n; ++i) {
      update(slots_.tangent + i, code_.system.depends_on_time()
                                     ? trial_.tangent[i]
                                     : trial_.tangent[i] - along / squared_flow * trial_.slope[i]);
    }
  }

  LaneCode& code_;
  const Slots& slots_;
  PoolKernel::Kind kind_;
  TrialStep trial_;
  Terms x_;
  Term taken_, lowest_;
};

void write_zone_test(jit::Routine& routine, const System& system) {
  const std::size_t n = system.size();
  Terms offsets;
  for (std::size_t i = 0; i < n; ++i)
    offsets.push_back(routine.load({2, Slots::x + i}) - routine.load({0, i}));
  routine.report(ellipsoid_distance(
                     system, routine.number(0), [&](std::size_t i) { return offsets[i]; },
                     [&](std::size_t k) {
                       return routine.load({0, n + k});
                     }) < 1);
}

}  // namespace

PoolKernel::PoolKernel(const System& system, const Slots& slots, Kind kind, int width) : kind_(kind) {
  // Rates with more operations than this become a function of their own.
  constexpr std::size_t kLargestInlined = 300;
  const std::size_t operations = system.graph().reachable(system.rate_nodes()).size();
  const bool inlined = kind.is_stiff || kind.is_orbit || operations <= kLargestInlined;
  // Few states leave the processor waiting on long chains of dependent operations, which more vectors fill.
  jit::Shape shape{width, system.size() <= 8 && !kind.is_orbit ? 2 : 1, kind.is_single};
  lanes_ = shape.lanes();

  jit::Routine step(true), rates(true), zone(true);
  step.allow_short_series();
  rates.allow_short_series();
  if (!inlined) write_shared_rates(rates, system, slots.scratch, slots.coefficients);
  LaneCode code(step, system, slots, inlined ? nullptr : &rates);
  if (kind.is_single) code.least = kLeastSingle * kLeastSingle;
  PoolStepWriter(code, kind).write();
  if (!kind.is_orbit) write_zone_test(zone, system);
  program_ = std::make_unique<jit::Program>(std::vector<const jit::Routine*>{&step, &zone, &rates}, shape);
  step_ = (*program_)[0];
  inside_ = (*program_)[1];
}

}  // namespace ecosweep::integrate
