#include "analysis/figures/sweeping.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "analysis/continuation/bifurcations.hpp"
#include "analysis/sweeps.hpp"
#include "solve/solver.hpp"

namespace ecosweep::analysis {
namespace {

// The outcome and survivors of each stable attractor.
std::vector<std::string> stable_ends(const std::vector<result::Attractor>& attractors) {
  std::vector<std::string> ends;
  for (const result::Attractor& attractor : attractors) {
    if (!attractor.stable) continue;
    ends.emplace_back(name_of(attractor.outcome));
    for (const result::StateFigures& state : attractor.states) ends.back() += state.survives ? '+' : '-';
  }
  return ends;
}

// The sweep and the continuation share no method, so each checks the other.
TEST(SweptMap, ChangesExactlyWhereAStableEquilibriumBifurcates) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases = {
      {"budworm", {axis("y", 1, 20, 24), "initial.x={ from = 0.01, to = 10, scale = 'log' }"}},
      {"allee_harvest", {axis("E", 0.03, 1.5, 24)}},
      {"competition",
       {"e=0.5", axis("alpha", 0.003, 0.06, 12), "initial.y={ from = 1e-3, to = 45, scale = 'log' }"}},
      {"lotka_volterra_logistic", {axis("m", 0.11, 0.9, 24)}},
      {"herd_predator_prey",
       {axis("m", 2.05, 4.5, 24), "initial.p={ from = 0.55, to = 0.65 }",
        "initial.f={ from = 0.3, to = 0.4 }"}},
      {"hopf_form", {axis("mu", -1, 1, 24)}},
  };
  for (const auto& [name, overrides] : cases) {
    const sweep::Plan plan = catalogue_plan(name, overrides);
    const std::vector<double>& values = plan.parameter_dimensions[0].values;
    const auto map =
        solve::Solver(plan).solve({0, plan.point_count(), 0, plan.start_count()}).value().attractors;
    const std::vector<Bifurcation> points = find_bifurcations(plan).bifurcations;
    EXPECT_FALSE(points.empty()) << name;
    for (std::size_t k = 1; k < values.size(); ++k) {
      const bool bifurcates = std::ranges::any_of(points, [&](const Bifurcation& point) {
        return point.changes_stability && point.parameter > values[k - 1] && point.parameter < values[k];
      });
      EXPECT_EQ(stable_ends(map[k - 1]) != stable_ends(map[k]), bifurcates)
          << name << " before " << values[k];
    }
  }
}

TEST(Oscillations, GiveTheExtremesOfEachCycle) {
  const auto found = find_oscillations(catalogue_plan("hopf_form", {"mu=[-1, 0.25, 1]"}));
  ASSERT_EQ(found.size(), 2);
  for (const Oscillation& cycle : found) {
    EXPECT_NEAR(cycle.max[0], std::sqrt(cycle.parameter), 1e-3);
    EXPECT_NEAR(cycle.min[1], -std::sqrt(cycle.parameter), 1e-3);
  }
}

TEST(TraceHorizon, ShowsTheApproachInAnyUnitOfTime) {
  for (const double rate : {1e-6, 1.0, 1e6}) {
    const double horizon = trace_horizon(catalogue_plan("logistic", {fmt::format("r={}", rate)}));
    EXPECT_GT(horizon * rate, 5);
    EXPECT_LT(horizon * rate, 50);
  }
}

TEST(TraceHorizon, EndsSoonAfterAPopulationIsLostInFiniteTime) {
  EXPECT_LT(trace_horizon(catalogue_plan("herd_predator_prey", {"m=1"})), 50);
}

TEST(TraceHorizon, WaitsForASlowPassage) {
  // The ghost of a fold holds it for pi/sqrt(1e-6).
  const double horizon = trace_horizon(plan_of("x' = x*(1 - x) - 0.250001", "", "x = 1"));
  EXPECT_GT(horizon, 3141);
  EXPECT_LT(horizon, 6000);
}

TEST(TraceHorizon, ShowsSomeTurnsOfACycleAndOutlastsASwitch) {
  const double turns = trace_horizon(catalogue_plan("hopf_form")) / (2 * std::numbers::pi);
  EXPECT_GT(turns, 5);
  EXPECT_LT(turns, 60);
  EXPECT_GT(trace_horizon(catalogue_plan("allee_harvest", {"duration=3"})), 110);
  EXPECT_EQ(trace_horizon(catalogue_plan("logistic", {"run.until=3.5"})), 3.5);
}

}  // namespace
}  // namespace ecosweep::analysis
