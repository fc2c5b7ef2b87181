#include "analysis/figures/sweeping.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/equations.hpp"
#include "integrate/trajectory/trace.hpp"
#include "model/graph/derivative.hpp"
#include "model/graph/evaluator.hpp"
#include "model/switches.hpp"
#include "solve/solver.hpp"

namespace ecosweep::analysis {
namespace {

// More than a picture can show.
constexpr std::uint64_t kMostSweptPoints = 300;
constexpr std::uint64_t kMostSweptStarts = 64;

struct Pace {
  double turnover = 1;     ///< The time in which a usual state is renewed, at the starts.
  double last_switch = 0;  ///< Or the end of the forcing.
};

Pace pace_of(const sweep::Plan& plan) {
  model::Model model = plan.model;
  const std::size_t count = model.states.size();
  std::vector<model::Id> roots = model::magnitudes(model.graph, model.rates());
  for (const model::Switch& moment : model::find_time_use(model).switches) {
    if (!moment.period) roots.push_back(moment.time);
  }
  if (model.forcing_ends) roots.push_back(*model.forcing_ends);
  model::Evaluator evaluate(model.graph, roots);
  std::vector<double> inputs(model.input_count());
  const auto state = std::span(inputs).subspan(model::Model::state_input(0), count);
  const auto parameters = std::span(inputs).subspan(model.parameter_input(0));
  const auto cursor = plan.make_cursor();
  cursor->parameters(0, parameters);
  Pace pace;
  double sum_of_logarithms = 0;
  int terms = 0;
  for (std::uint64_t start = 0; start < std::min(plan.start_count(), kMostSweptStarts); ++start) {
    cursor->start(start, parameters, state);
    const std::vector<double> values = evaluate(inputs);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (i >= count && std::isfinite(values[i])) pace.last_switch = std::max(pace.last_switch, values[i]);
      if (i >= count || !std::isnormal(state[i] / values[i])) continue;
      sum_of_logarithms += std::log(std::abs(state[i] / values[i]));
      ++terms;
    }
  }
  if (terms > 0) pace.turnover = std::exp(sum_of_logarithms / terms);
  return pace;
}

// The solver stops as soon as it is sure, which may be before the eye is, or long after. For an equilibrium
// this is only a bound.
double time_to_show(const result::Attractor& attractor, double verdict_time, double turnover) {
  constexpr double kFoldings = 5;  // Leave under a hundredth of a displacement.
  constexpr double kCyclesShown = 5;
  constexpr double kMostTurns = 40;  // More run together on a page.
  constexpr double kTurnoversOfGrowth = 20;
  constexpr double kTurnoversWithoutRate = 300;
  constexpr double kLongestTransient = 1e4;  // In settling times.
  constexpr double kNoRate = 1e-9;
  constexpr double kLyapunovTimes = 30;
  const double rate = std::abs(attractor.exponent);
  const bool has_rate = rate * turnover > kNoRate;
  const double settling = has_rate ? kFoldings / rate : 0;
  const double usual = kTurnoversWithoutRate * turnover;
  if (attractor.outcome == Outcome::unbounded) return std::min(verdict_time, kTurnoversOfGrowth * turnover);
  if (attractor.outcome == Outcome::chaos && has_rate) return kLyapunovTimes / rate;
  if (attractor.period > 0)
    return std::min(verdict_time + settling, kMostTurns * attractor.period) + kCyclesShown * attractor.period;
  if (attractor.outcome > Outcome::equilibrium) return usual;
  const double longest = attractor.frequency > 0
                             ? std::max(usual, kMostTurns * 2 * std::numbers::pi / attractor.frequency)
                             : kLongestTransient * (turnover + settling);
  return std::min(verdict_time + (has_rate ? 2 * settling : usual), longest);
}

// Gives only some of a plan's starts.
class ChosenStarts final : public sweep::Cursor {
 public:
  ChosenStarts(std::unique_ptr<sweep::Cursor> all, const std::vector<std::uint64_t>& chosen)
      : all_(std::move(all)), chosen_(chosen) {}
  void parameters(std::uint64_t point, std::span<double> values) override { all_->parameters(point, values); }
  void start(std::uint64_t start, std::span<const double> parameters, std::span<double> state) override {
    all_->start(chosen_[start], parameters, state);
  }

 private:
  std::unique_ptr<sweep::Cursor> all_;
  const std::vector<std::uint64_t>& chosen_;
};

// The last time at which a state is visibly away from where it ends.
double time_at_rest(const integrate::Trace& trace) {
  constexpr double kVisible = 0.01;  // Of the farthest that it has been.
  const std::size_t count = trace.states.size() / trace.times.size();
  std::size_t last = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const auto away = [&](std::size_t k) {
      return std::abs(trace.states[k * count + i] - trace.states[trace.states.size() - count + i]);
    };
    double farthest = 0;
    for (std::size_t k = 0; k < trace.times.size(); ++k) farthest = std::max(farthest, away(k));
    for (std::size_t k = last; k < trace.times.size(); ++k) {
      if (away(k) > kVisible * farthest) last = k + 1;
    }
  }
  return trace.times[last];
}

// For starts that reach an equilibrium by the time `bound`, when each is seen to.
std::vector<double> times_at_equilibrium(const sweep::Plan& plan, const std::vector<std::uint64_t>& starts,
                                         double bound) {
  sweep::Plan chosen = plan;
  chosen.start_dimensions = {{"sample", "sample", starts.size(), {}, false}};
  chosen.make_cursor = [&] { return std::make_unique<ChosenStarts>(plan.make_cursor(), starts); };
  std::vector<double> times;
  for (const integrate::Trace& trace : integrate::trace(chosen, bound)) times.push_back(time_at_rest(trace));
  return times;
}

double rounded_up(double time) {
  const double unit = std::pow(10, std::floor(std::log10(time))) / 2;
  return unit * std::ceil(time / unit);
}

}  // namespace

std::vector<Oscillation> find_oscillations(sweep::Plan plan) {
  plan.settings.until.reset();
  const std::vector<double>& values = require_one_axis(plan).values;
  const solve::Solver solver(plan);
  const std::uint64_t stride = (values.size() + kMostSweptPoints - 1) / kMostSweptPoints;
  // The first points of a low-discrepancy sequence are spread out, but those of a grid are not.
  const bool on_grid =
      std::ranges::any_of(plan.start_dimensions, [](const auto& d) { return !d.values.empty(); });
  const std::uint64_t starts =
      std::min(plan.start_count(), kMostSweptStarts * (on_grid ? kMostSweptStarts : 1));
  std::vector<Oscillation> oscillations;
  for (std::uint64_t point = 0; point < values.size(); point += stride) {
    const result::TileResult result = solver.solve({point, 1, 0, starts}).value();
    for (const result::Attractor& attractor : result.attractors[0]) {
      using enum Outcome;
      const Outcome outcome = attractor.outcome;
      if (!attractor.stable || (outcome != limit_cycle && outcome != quasiperiodic && outcome != chaos))
        continue;
      Oscillation& oscillation = oscillations.emplace_back(Oscillation{outcome, values[point], {}, {}});
      for (const result::StateFigures& state : attractor.states) {
        oscillation.min.push_back(state.min);
        oscillation.max.push_back(state.max);
      }
    }
  }
  return oscillations;
}

double trace_horizon(sweep::Plan plan) {
  if (plan.settings.until) return *plan.settings.until;
  if (plan.xppaut_total) return *plan.xppaut_total;
  plan.settings.store_verdict_time = true;
  const Pace pace = pace_of(plan);
  const result::TileResult result = solve::Solver(plan).solve({0, 1, 0, plan.start_count()}).value();
  result::Attractor no_verdict;
  no_verdict.outcome = Outcome::undecided;
  std::vector<double> times;
  std::vector<std::uint64_t> settled;
  double bound = 0;
  for (std::size_t start = 0; start < result.basin.size();
       start += 1 + result.basin.size() / (kMostSweptStarts + 1)) {
    const result::Attractor& end =
        result.basin[start] < 0 ? no_verdict : result.attractors[0][result.basin[start]];
    const double time =
        time_to_show(end, std::max(0.0, result.verdict_time[start] - pace.last_switch), pace.turnover);
    if (end.outcome > Outcome::equilibrium) {
      times.push_back(time);
    } else {
      settled.push_back(start);
      bound = std::max({bound, time, pace.turnover});
    }
  }
  constexpr double kWithSomeRest = 1.4;
  for (const double time : times_at_equilibrium(plan, settled, pace.last_switch + bound))
    times.push_back(kWithSomeRest * (time - pace.last_switch));
  // The time that suffices for nine starts in ten: one beside a saddle may take any time.
  std::ranges::sort(times);
  const double settling = std::max({times[times.size() * 9 / 10], pace.turnover, pace.last_switch / 4});
  return std::min(rounded_up(pace.last_switch + settling), plan.settings.max_time);
}

}  // namespace ecosweep::analysis
