#include "sweep/validate/forcing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/graph/evaluator.hpp"
#include "sweep/grid/sobol.hpp"
#include "sweep/validate/probes.hpp"

namespace ecosweep::sweep {
namespace {

constexpr std::size_t kForcingProbes = 64;
constexpr std::uint32_t kSpreadTimes = 32;
constexpr std::size_t kMostSwitchTimes = 64;
/// The times reach 2 to this power of periods, to meet a forcing that changes late.
constexpr int kDoublings = 8;
/// A mismatch counts if it is this share of the rate's swing over time, and well above the rate's rounding.
constexpr double kShareOfSwing = 1e-6;
constexpr double kShareOfRate = 1e-10;

// `figures` holds the time and the period (0 for none) of each switch.
std::vector<double> times_to_try(std::span<const double> figures, double period,
                                 const ScrambledSobol& sobol) {
  double begin = 0;
  for (std::size_t i = 0; i < figures.size(); i += 2)
    if (figures[i + 1] == 0 && std::isfinite(figures[i])) begin = std::max(begin, figures[i]);
  std::vector<double> times;
  for (std::uint32_t i = 0; i < kSpreadTimes; ++i)
    times.push_back(begin + std::ldexp(period * sobol(i, 0),
                                       i % 2 == 0 ? 0 : static_cast<int>(i / 2) % (kDoublings + 1)));
  // A short pulse lies between two switches, where spread times would miss it.
  std::vector<double> moments;
  for (std::size_t i = 0; i < figures.size() && moments.size() < kMostSwitchTimes; i += 2) {
    const double every = figures[i + 1];
    const double next = figures[i] + every * std::ceil((begin - figures[i]) / every);
    if (every > 0 && std::isfinite(next)) moments.insert(moments.end(), {next, next + every});
  }
  std::ranges::sort(moments);
  constexpr double kShortestPulse = 1e-9;  // Of the time. Anything shorter is one moment, rounded two ways.
  for (std::size_t i = 1; i < moments.size(); ++i)
    if (moments[i] - moments[i - 1] > kShortestPulse * (moments[i] + period))
      times.push_back(std::lerp(moments[i - 1], moments[i], sobol(0, 0)));
  return times;
}

// The first state whose rate does not repeat, and a time that shows it.
std::optional<std::pair<std::size_t, double>> find_mismatch(model::Evaluator& rates,
                                                            std::vector<double>& inputs,
                                                            std::span<const double> times, double period) {
  std::vector<std::vector<double>> rows;  // Each time, then the same a period later.
  for (const double time : times)
    for (const double shift : {0.0, period}) {
      inputs[model::Model::kTimeInput] = time + shift;
      rows.push_back(rates(inputs));
    }
  for (std::size_t state = 0; state < rows[0].size(); ++state) {
    double low = std::numeric_limits<double>::infinity();
    double high = -low;
    for (const std::vector<double>& row : rows) {
      if (!std::isfinite(row[state])) continue;
      low = std::min(low, row[state]);
      high = std::max(high, row[state]);
    }
    const double allowed = kShareOfSwing * (high - low) + kShareOfRate * std::max(-low, high);
    for (std::size_t i = 0; i < times.size(); ++i)
      if (std::abs(rows[2 * i][state] - rows[2 * i + 1][state]) > allowed) return std::pair(state, times[i]);
  }
  return {};
}

}  // namespace

void check_forcing_period(const Plan& plan, const model::TimeUse& use, const text::Place& place) {
  const model::Model& model = plan.model;
  if (!model.forcing_period || (!use.outside_switches && !use.recurring)) return;
  std::vector<model::Id> ids = {*model.forcing_period};
  for (const model::Switch& moment : use.switches)
    ids.insert(ids.end(), {moment.time, moment.period.value_or(moment.time)});
  model::Evaluator evaluate_figures(model.graph, ids);
  model::Evaluator rates(model.graph, model.rates());
  const ScrambledSobol sobol(1 + model.states.size(), 0, 0);
  std::vector<std::size_t> parameters;
  for (std::size_t i = 0; i < model.parameters.size(); ++i) parameters.push_back(model.parameter_input(i));

  std::uint32_t probe = 0;
  for_each_probe(
      plan, affordable_probes(model.graph.size() * kSpreadTimes, kForcingProbes),
      [&](std::span<const double> start) {
        std::vector<double> inputs(start.begin(), start.end());
        // A start may be an equilibrium, or lack the species that is forced.
        for (std::size_t i = 1; i <= model.states.size(); ++i)
          inputs[i] = (inputs[i] == 0 ? 1 : inputs[i]) * (0.5 + sobol(probe, i));
        ++probe;
        std::vector<double> figures = evaluate_figures(inputs);
        for (std::size_t i = 0; i < use.switches.size(); ++i)
          if (!use.switches[i].period) figures[2 + 2 * i] = 0;
        const double period = figures[0];
        const auto mismatch =
            find_mismatch(rates, inputs, times_to_try(std::span(figures).subspan(1), period, sobol), period);
        if (!mismatch) return;
        text::refuse(
            place,
            fmt::format("the rates do not obey a `forcing_period` of {:g}: that of `{}` differs between t = "
                        "{:g} and one period later{}",
                        period, model.states[mismatch->first].name, mismatch->second,
                        where_inputs(plan, parameters, inputs)),
            R"(Give the exact period, as an expression if need be: "2*pi/omega" for sin(omega*t).)");
      });
}

}  // namespace ecosweep::sweep
