#include "problems.hpp"

#include <fmt/core.h>

namespace ecosweep::bench {
namespace {

struct Start {
  std::string state;
  double from, to;
};

std::string sweep_text(const std::string& equations, const std::vector<Start>& starts, const std::string& run,
                       const std::string& more = "") {
  std::string text = fmt::format("[model]\nequations = '''\n{}\n'''\n{}\n[initial]\n", equations, more);
  for (const Start& start : starts)
    text += fmt::format("{} = {{ from = {}, to = {} }}\n", start.state, start.from, start.to);
  return text + "[run]\n" + run + "\n";
}

}  // namespace

std::string community_sweep(std::size_t species, const std::string& run) {
  std::string equations;
  std::vector<Start> starts;
  for (std::size_t i = 0; i < species; ++i) {
    equations += fmt::format("x{0}' = x{0}*(1", i);
    for (std::size_t j = 0; j < species; ++j) equations += fmt::format(" - {}*x{}", competition(i, j), j);
    equations += ")\n";
    starts.push_back({fmt::format("x{}", i), 0.01, 1});
  }
  return sweep_text(equations, starts, run);
}

// Each is still moving at its end time, so that the error there is the integrator's.
const std::vector<Problem>& ensemble_problems() {
  static const std::vector<Problem> problems{
      {Model::food_chain, "food_chain",
       sweep_text("grazed = 5*x*y/(1 + 2.2*x)\nhunted = 0.1*y*z/(1 + 2*y)\nx' = x*(1 - x) - grazed\ny' = "
                  "grazed - hunted - 0.4*y\nz' = hunted - 0.01*z",
                  {{"x", 0.5, 1}, {"y", 0.1, 0.3}, {"z", 8, 10}}, "until = 500")},
      {Model::square_root, "square_root",
       sweep_text("met = sqrt(x)*y\nx' = 2*x*(1 - x) - 2*met\ny' = 3.6*met - 2*y",
                  {{"x", 0.25, 0.5}, {"y", 0.3, 0.45}}, "until = 100")},
      {Model::exponential, "exponential",
       sweep_text("eaten = (1 - exp(-2*x))*y\nx' = x*(1 - 0.5*x) - eaten\ny' = eaten - 0.6*y",
                  {{"x", 0.2, 2}, {"y", 0.2, 1}}, "until = 200")},
      {Model::seasonal, "seasonal",
       sweep_text(
           "infected = 476*(1 + 0.05*cos(2*pi*t))*S*I\nS' = 0.02*(1 - S) - infected\nI' = infected - 28.02*I",
           {{"S", 0.055, 0.063}, {"I", 4e-4, 1e-3}}, "until = 20")},
      {Model::twenty_species, "twenty_species", community_sweep(kSpecies, "until = 30")}};
  return problems;
}

std::string regime_map_sweep(int points) {
  return fmt::format(R"toml([model]
equations = '''
eaten = 2.5*N*P/(1 + N)
N' = 0.8*N*(1 - N/K) - eaten
P' = 0.5*eaten - m*P
'''
[parameters]
K = {{ from = 0.2, to = 6, points = {0} }}
m = {{ from = 0.2, to = 1.1, points = {0} }}
[initial]
N = {{ from = 0.05, to = "K" }}
P = {{ from = 0.05, to = 1 }}
[run]
samples = 16
)toml",
                     points);
}

std::string lorenz_sweep(double r) {
  return sweep_text(fmt::format("x' = 10*(y - x)\ny' = x*({} - z) - y\nz' = x*y - 8/3*z", r),
                    {{"x", -10, 10}, {"y", -10, 10}, {"z", 0, 40}}, "samples = 32",
                    R"(real = ["x", "y", "z"])");
}

std::string pendulum_sweep() {
  return sweep_text("theta' = omega\nomega' = 0.5 - 0.1*omega - sin(theta)",
                    {{"theta", -2.6179939, 3.6651914}, {"omega", -10, 10}}, "samples = 100000",
                    "angles = [\"theta\"]\nreal = [\"omega\"]");
}

void count_work(benchmark::State& state, std::uint64_t trajectories, const result::Tally& tally) {
  const auto rate = [](std::uint64_t count) {
    return benchmark::Counter(static_cast<double>(count), benchmark::Counter::kIsIterationInvariantRate);
  };
  state.counters["trajectories"] = rate(trajectories);
  if (tally.evaluations == 0) return;
  state.counters["steps"] = rate(tally.steps + tally.implicit_steps);
  state.counters["evaluations"] = rate(tally.evaluations);
}

}  // namespace ecosweep::bench
