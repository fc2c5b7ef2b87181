// Each shortcut of the fast pass, against a closed form or against a run that takes none.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "jit/program.hpp"
#include "solve/solve.hpp"

namespace ecosweep::solve {
namespace {

using result::Attractor;
using result::Rule;
using result::TileResult;

constexpr SolverOptions kWithFastPass{.evidence = true, .fast_pass = FastUse::always};
constexpr SolverOptions kWithoutShortcuts{.share_captures = false, .fast_pass = FastUse::never};
const char* const kRealPlane = R"(real = ["x", "y"])";

const Attractor& end_of(const TileResult& result, std::size_t trajectory) {
  return result.attractors[trajectory / result.tile.start_count].at(
      static_cast<std::size_t>(result.basin[trajectory]));
}

std::ptrdiff_t ended_by(const TileResult& result, Rule rule) {
  return std::ranges::count(result.evidence, rule, &result::Evidence::rule);
}

// Returns the run with the fast pass.
TileResult expect_same_ends(const Brief& brief, SolverOptions options = kWithFastPass) {
  TileResult fast = brief.solve(options);
  const TileResult careful = brief.solve(kWithoutShortcuts);
  EXPECT_EQ(regimes(fast), regimes(careful));
  for (std::size_t k = 0; k < fast.outcome.size(); ++k) {
    SCOPED_TRACE(k);
    const Attractor &ours = end_of(fast, k), &theirs = end_of(careful, k);
    EXPECT_TRUE(result::same_attractor(ours, theirs));
    EXPECT_EQ(ours.stable, theirs.stable);
    if (ours.outcome == Outcome::chaos) continue;
    EXPECT_NEAR(ours.exponent, theirs.exponent, 0.02 * std::abs(theirs.exponent) + 1e-9);
    if (ours.outcome == Outcome::limit_cycle) {
      EXPECT_NEAR(ours.period, theirs.period, 1e-4 * theirs.period);
    }
  }
  return fast;
}

TEST(FastPass, EquilibriaAndCyclesAgreeAtEveryWidth) {
  const Brief brief{"x' = x*(1 - x/K) - x*y/(1 + x); y' = y*(x/(1 + x) - 0.5)",
                    "K = [0.5, 1.05, 2, 2.9, 3.1, 4, 9]",
                    "x = { from = 0.01, to = 6 }; y = { from = 0.01, to = 2 }", "", "samples = 24"};
  for (int width = 2; width <= jit::widest_vector(); width *= 2) {
    SolverOptions options = kWithFastPass;
    options.vector_width = width;
    const TileResult result = expect_same_ends(brief, options);
    EXPECT_EQ(result.effort.fast_verdicts, result.outcome.size());
    for (const Rule rule : {Rule::stable_equilibrium, Rule::limit_cycle, Rule::trapping_interval})
      EXPECT_GT(ended_by(result, rule), 0) << result::name_of(rule);
  }
}

TEST(FastPass, ACycleHasTheFiguresOfItsClosedForm) {
  const TileResult result = Brief{"g = 1 - x^2 - y^2; x' = 0.3*x*g - 2*y; y' = 0.3*y*g + 2*x; z' = 2 + x - z",
                                  "", "x = 0.2; y = 0.1; z = 1", kRealPlane}
                                .solve(kWithFastPass);
  ASSERT_EQ(result.effort.fast_verdicts, 1);
  const Attractor& cycle = end_of(result, 0);
  EXPECT_NEAR(cycle.period, std::numbers::pi, 1e-5);
  EXPECT_NEAR(cycle.exponent, -0.6, 1e-4);
  EXPECT_NEAR(cycle.states[0].min, -1, 1e-4);
  EXPECT_NEAR(cycle.states[2].mean, 2, 1e-4);
  EXPECT_NEAR(cycle.states[2].max, 2 + 1 / std::sqrt(5), 1e-4);
}

// The line y = 2x leads to a saddle, though no symmetry of the arithmetic keeps a trajectory on it.
TEST(FastPass, StartsBesideASeparatrixEndOnTheirOwnSide) {
  const TileResult result = Brief{"x' = x*(1 - x - y); y' = y*(1 - 0.5*y - 2*x)", "",
                                  "x = { from = 0.01, to = 2, points = 20 }; y = [0.3, 0.7]"}
                                .solve(kWithFastPass);
  EXPECT_EQ(regimes(result), "bistability");
  const TileResult close =
      Brief{"x' = x*(1 - x - y); y' = y*(1 - 0.5*y - 2*x)", "e = [-1e-3, -1e-5, 1e-5, 1e-3]",
            R"t(x = { from = 0.01, to = 2, points = 20 }; y = "2*x*(1 + e)")t"}
          .solve(kWithFastPass);
  for (std::size_t k = 0; k < close.outcome.size(); ++k)
    EXPECT_EQ(end_of(close, k).states[0].survives, k < 40) << k;
}

TEST(FastPass, AStartOnASeparatrixOrAFaceIsPassedOn) {
  const TileResult result =
      expect_same_ends({"x' = x*(1 - x - 2*y); y' = y*(1 - y - 2*x)", "", "x = [0, 0.1, 0.5]; y = 0.1"});
  EXPECT_EQ(result.effort.fast_verdicts, 1);
  EXPECT_FALSE(end_of(result, 1).stable);
}

// A stable focus, inside an unstable cycle of radius 0.1, inside a stable one of radius 0.2. Just outside
// that, the loops shrink exactly as the focus's eigenvalues predict.
TEST(FastPass, AWeakFocusTakesNoStartFromTheCycleAroundIt) {
  const TileResult result =
      Brief{
          "u = x - 1; v = y - 1; s = u^2 + v^2; g = -0.002*(1 - s/0.01)*(1 - s/0.04); x' = g*u - v; y' = g*v "
          "+ u; z' = x - z",
          "", "x = [1.05, 1.09, 1.11, 1.3, 1.4]; y = 1; z = 1"}
          .solve(kWithFastPass);
  EXPECT_THAT(result.outcome,
              testing::ElementsAre(Outcome::coexistence, Outcome::coexistence, Outcome::limit_cycle,
                                   Outcome::limit_cycle, Outcome::limit_cycle));
  EXPECT_EQ(result.effort.fast_verdicts, 5);
  EXPECT_EQ(ended_by(result, Rule::shrinking_spiral), 2);
}

// The radius r obeys r' = 2e-4 r (1 - r²), which takes thousands of loops of some 15 steps.
TEST(FastPass, ASlowDriftIsJumpedAndStopsAtItsCycle) {
  const TileResult result =
      Brief{"g = 2e-4*(1 - x^2 - y^2); x' = g*x - y; y' = g*y + x", "", "x = [0.3, 2]; y = 0", kRealPlane}
          .solve(kWithFastPass);
  EXPECT_EQ(result.effort.fast_verdicts, 2);
  EXPECT_LT(result.tally.steps, 40'000);
  for (std::size_t k = 0; k < 2; ++k) EXPECT_NEAR(end_of(result, k).states[0].max, 1, 1e-3);
}

TEST(FastPass, CompartmentsThatBeginEmptyRaiseNoDoubt) {
  const TileResult result = expect_same_ends(
      {"new = b*S*I; S' = 0.1*(1 - S) - new; E' = new - 2.1*E; I' = 2*E - 1.1*I; R' = I - 0.2*R",
       "b = [0.5, 3, 8]", "S = 0.9; E = 0; I = 0.1; R = 0"});
  EXPECT_EQ(result.effort.fast_verdicts, 3);
}

TEST(FastPass, AGhostIsNoEnd) {
  const TileResult result =
      Brief{"x' = (3 - x)*((x - 1)^2 + e); y' = x - y", "e = [1e-3, 1e-6, 1e-9]", "x = 0.2; y = 1"}.solve(
          kWithFastPass);
  for (std::size_t k = 0; k < 3; ++k) EXPECT_NEAR(end_of(result, k).states[0].mean, 3, 1e-9);
}

// After the first outbreak the infection falls to about e^-1000, and returns once births have made up the
// loss.
TEST(FastPass, PopulationsComeBackFromUnderTheRangeOfADouble) {
  for (const char* infection :
       {"I' = 0.2*R0*S*I - 0.2*I; E' = I - E", "E' = 0.2*R0*S*I - 0.25*E; I' = 0.25*E - 0.2*I"}) {
    const TileResult result = Brief{std::string("S' = 1e-5*(1 - S) - 0.2*R0*S*I; ") + infection,
                                    "R0 = [2, 3]", "S = 0.95; E = 1e-4; I = 1e-4"}
                                  .solve(kWithFastPass);
    EXPECT_EQ(regimes(result), "coexistence coexistence");
    EXPECT_EQ(result.effort.fast_verdicts, 2);
    EXPECT_NEAR(end_of(result, 0).states[0].mean, 0.5, 1e-9);
  }
}

TEST(FastPass, ForcedCyclesOfSeveralPeriodsKeepTheirBasins) {
  const TileResult result = expect_same_ends(
      {"new = 476*(1 + 0.13*cos(2*pi*t))*S*I; S' = 0.02*(1 - S) - new; I' = new - 28*I", "",
       "S = { from = 0.05, to = 0.07, points = 6 }; I = { from = 1e-4, to = 3e-3, points = 6 }",
       "forcing_period = 1"});
  EXPECT_EQ(result.effort.fast_verdicts, 36);
  EXPECT_GE(result.attractors[0].size(), 2);
}

// The returns spiral in by nearly a third of a turn, so they first repeat after three periods.
TEST(FastPass, ACycleNearAResonanceHasItsLeastPeriod) {
  const TileResult result =
      Brief{
          "new = 1249*(1 + e*sin(2*pi*t))*S*I; S' = 0.01894*(1 - S) - new; E' = new - 49.72*E; I' = 49.7*E - "
          "71.19*I",
          "e = { from = 0.155, to = 0.17, points = 16 }", "S = 0.0662; E = 4.65e-4; I = 4.65e-4",
          "forcing_period = 1"}
          .solve(kWithFastPass);
  for (std::size_t k = 0; k < 16; ++k) EXPECT_EQ(end_of(result, k).period, 2) << k;
}

TEST(FastPass, RelaxationCyclesTakeImplicitSteps) {
  const TileResult result = expect_same_ends({"x' = 500*(x - x^3/3 - y); y' = x - a", "a = [0, 0.8, 1.5]",
                                              "x = [-2, 0.5]; y = [-1, 1]", kRealPlane});
  EXPECT_EQ(result.effort.fast_verdicts, 12);
  EXPECT_GT(result.tally.implicit_steps, result.tally.steps);
}

TEST(FastPass, ACycleWithoutASpeciesHoldsOnlyIfItCannotInvade) {
  const TileResult result = expect_same_ends(
      {"f = x/(1 + x); x' = x*(1 - x/4) - f*y; y' = y*(f - 0.5) - 0.2*y*z; z' = z*(0.1*y - d)",
       "d = [0.12, 0.3]", "x = [1, 2]; y = 1; z = [1e-9, 0.5]"});
  EXPECT_TRUE(end_of(result, 0).states[2].survives);
  EXPECT_FALSE(end_of(result, 4).states[2].survives);
  EXPECT_EQ(result.effort.fast_verdicts, 8);
}

Brief competitors(int count, const std::string& growth, const std::string& spreads) {
  Brief brief{"", "s = " + spreads, "", "", "samples = 6"};
  for (int i = 0; i < count; ++i) {
    std::string others;
    for (int j = 0; j < count; ++j)
      others += fmt::format(" + {:.3f}*x{}", i == j ? 0 : 1 + std::sin(i * i + 3 * j * j + i * j), j);
    brief.equations += fmt::format("c{0} = x{0} + s*(0{1}); x{0}' = x{0}*({2});", i, others,
                                   fmt::format(fmt::runtime(growth), i));
    brief.initial += fmt::format("x{} = {{ from = 0.01, to = 1 }};", i);
  }
  return brief;
}

TEST(FastPass, VolterrasFunctionSettlesACommunity) {
  const TileResult result = expect_same_ends(competitors(18, "1 - c{}", "[0.1, 0.2, 0.25, 0.28]"));
  EXPECT_EQ(ended_by(result, Rule::volterra_function), 24);
  EXPECT_EQ(result.evidence.front().steps, 0) << "weak competition is globally stable";
  EXPECT_GT(result.evidence.back().steps, 0);
}

TEST(FastPass, AnyOtherCommunityIsSeenToApproachItsSink) {
  const TileResult result = expect_same_ends(competitors(14, "2/(1 + c{}) - 1", "[0.2, 0.4]"));
  EXPECT_GT(ended_by(result, Rule::steady_approach), 0);
}

const Brief kLorenz{"x' = 10*(y - x); y' = x*(r - z) - y; z' = x*y - 8/3*z", "r = 28",
                    "x = { from = -10, to = 10 }; y = { from = -10, to = 10 }; z = { from = 0, to = 20 }",
                    R"(real = ["x", "y", "z"])", "samples = 12"};

TEST(FastPass, LorenzsAttractorHasItsExponent) {
  const TileResult result = kLorenz.solve(kWithFastPass);
  EXPECT_EQ(regimes(result), "chaos");
  EXPECT_EQ(result.effort.fast_verdicts, 12);
  EXPECT_NEAR(end_of(result, 0).exponent, 0.906, 0.06);
  EXPECT_NEAR(end_of(result, 0).states[2].mean, 23.55, 0.3);
}

TEST(FastPass, TransientChaosIsNoAttractor) {
  Brief brief = kLorenz;
  brief.parameters = "r = [21, 22.5, 23.2]";
  const TileResult result = brief.solve(kWithFastPass);
  EXPECT_EQ(regimes(result), "bistability bistability bistability");
  EXPECT_THAT(result.outcome, testing::Each(Outcome::equilibrium));
}

// With a bias, one of the two sinks takes every start in the end.
TEST(FastPass, StartsOnALongTransientFollowThoseThatLeftIt) {
  Brief brief = kLorenz;
  brief.equations = "x' = 10*(y - x); y' = x*(r - z) - y + 2; z' = x*y - 8/3*z";
  brief.parameters = "r = [24.9, 24.95, 25]";
  brief.run = "samples = 48";
  const TileResult result = brief.solve(kWithFastPass);
  EXPECT_EQ(regimes(result), "equilibrium equilibrium equilibrium");
  EXPECT_GT(ended_by(result, Rule::transient_chaos), 0);
}

TEST(FastPass, WhatIsNotIsolatedAndStableIsLeftToTheCarefulClassifier) {
  const std::vector<std::pair<Brief, std::string>> cases{
      {{"x' = x*(1 - y); y' = y*(x - 1)", "", "x = [1.5, 2]; y = 1"}, "neutral_cycle"},
      {{"x' = -x^2", "", "x = [1, 2]"}, "extinction"},
      {{"x' = x", "", "x = [1, 2]"}, "unbounded"},
      {{"x' = x*(1 - x) - 0.3", "", "x = [1, 2]"}, "extinction"},
      {{"x' = x*(1 - x - 0.8*y - 1.3*z); y' = y*(1 - y - 0.8*z - 1.3*x); z' = z*(1 - z - 0.8*x - 1.3*y)", "",
        "x = 0.5; y = 0.3; z = [0.1, 0.2]"},
       "heteroclinic"},
      {{"x' = y; y' = (1 - x^2)*y - x + 0.1*cos(2.3*t)", "", "x = [1, 2]; y = 0",
        std::string(kRealPlane) + R"(; forcing_period = "2*pi/2.3")"},
       "quasiperiodic"}};
  for (const auto& [brief, regime] : cases) {
    const TileResult result = brief.solve(kWithFastPass);
    EXPECT_EQ(regimes(result), regime) << brief.equations;
    EXPECT_EQ(result.effort.fast_verdicts, 0) << brief.equations;
  }
}

TEST(FastPass, TheSweepsToleranceAndBudgetsBindIt) {
  Brief brief{"x' = x*(1 - x/2) - x*y/(1 + x); y' = y*(x/(1 + x) - 0.5)", "", "x = 5; y = 5"};
  const auto steps_with = [&](const std::string& run) {
    brief.run = run;
    return brief.solve(kWithFastPass).effort.fast_steps;
  };
  EXPECT_GT(steps_with("tolerance = 1e-10"), 5 * steps_with(""));
  for (const char* budget : {"max_steps = 5", "max_time = 1"}) {
    brief.run = budget;
    EXPECT_EQ(regimes(brief.solve(kWithFastPass)), "undecided") << budget;
  }
}

TEST(FastPass, TheOdeintEngineHasNone) {
  const TileResult result =
      Brief{"x' = x*(1 - x)", "", "x = 2"}.solve({.engine = Engine::odeint, .fast_pass = FastUse::always});
  EXPECT_EQ(result.effort.fast_steps, 0);
}

}  // namespace
}  // namespace ecosweep::solve
