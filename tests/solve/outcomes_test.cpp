// Systems whose ends are known in closed form or from the literature, through both engines.
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "solve/solve.hpp"

namespace ecosweep::solve {
namespace {

class Ends : public ::testing::TestWithParam<Engine> {
 protected:
  static result::TileResult solve(const Brief& brief) { return brief.solve({.engine = GetParam()}); }
};

constexpr const char* kPlane = R"(real = ["x", "y"])";
constexpr const char* kSpace = R"(real = ["x", "y", "z"])";

TEST_P(Ends, EitherSideOfATranscriticalPointAndOnIt) {
  const result::TileResult result =
      solve({"x' = x*(1 - x) - E*x", "E = [0.999999, 1, 1.000001]", "x = [0.1, 2]"});
  EXPECT_EQ(regimes(result), "coexistence extinction extinction");
  EXPECT_NEAR(result.attractors[0][0].states[0].mean, 1e-6, 1e-12);
}

TEST_P(Ends, AGhostIsNoEquilibrium) {
  EXPECT_EQ(regimes(solve({"x' = x*(s - (x - 1)^2)", "s = [1e-8, -1e-9]", "x = [0.5, 2]"})),
            "bistability extinction");
}

TEST_P(Ends, AroundAHopfPoint) {
  const result::TileResult result =
      solve({"x' = 1 - (b + 1)*x + x^2*y; y' = b*x - x^2*y", "b = [1.999, 2, 2.001]", "x = [0.5, 3]; y = 1"});
  EXPECT_EQ(regimes(result), "coexistence coexistence limit_cycle");
  EXPECT_NEAR(result.attractors[2][0].period, 2 * std::numbers::pi, 1e-3);
  EXPECT_NEAR(result.attractors[2][0].exponent, -0.001, 1e-4);
}

TEST_P(Ends, ACycleSurvivesFarBelowTheSmallestDouble) {
  const result::TileResult result =
      solve({"x' = x*(1 - x/K) - x*y/(1 + x); y' = y*(x/(1 + x) - 0.2)", "K = 2000", "x = 1; y = 1"});
  EXPECT_EQ(regimes(result), "limit_cycle");
  EXPECT_EQ(result.attractors[0][0].states[0].min, 0);
  EXPECT_TRUE(result.attractors[0][0].states[0].survives);
}

TEST_P(Ends, CompartmentsThatVanishTogetherComeBack) {
  const result::TileResult result =
      solve({"S' = 0.02*(1 - S) - b*S*I; E' = b*S*I - 36.02*E; I' = 36*E - 100.02*I", "b = [90, 100.08, 110]",
             "S = 0.06; E = 0; I = 0.001"});
  EXPECT_EQ(regimes(result), "partial_extinction coexistence coexistence");
}

TEST_P(Ends, LossInFiniteTimeIsStableButAnEmptyStartIsNot) {
  EXPECT_EQ(regimes(solve({"x' = x*(1 - x) - q", "q = [0.1, 0.3]", "x = [0.05, 0.9]"})),
            "bistability extinction");
  EXPECT_EQ(regimes(solve({"x' = x*(1 - x)", "", "x = 0"})), "unstable");
  EXPECT_EQ(regimes(solve({"x' = x*(1 - x) - x^g*y; y' = y*(2*x^g - 1.7)", "g = [0.3, 1]",
                           "x = [0.9, 0.01]; y = [0.01, 3]"})),
            "bistability coexistence");
}

TEST_P(Ends, ARatioOfVanishingPopulations) {
  EXPECT_EQ(regimes(solve({"x' = x*(1 - x) - s*x*y/(x + y); y' = y*(x/(x + y) - 0.5)", "s = [1.2, 2.5]",
                           "x = 0.5; y = 0.5"})),
            "coexistence extinction");
}

TEST_P(Ends, ADiseaseThatKillsItsLastHost) {
  const result::TileResult result =
      solve({"N = S + E + I; S' = 0.3*S*(1 - N) - b*S*I/N; E' = b*S*I/N - E; I' = E - 2*I",
             "b = [1, 2.2, 10]", "S = 0.5; E = 0; I = [0.01, 0.5]"});
  EXPECT_EQ(regimes(result), "partial_extinction coexistence extinction");
  EXPECT_NEAR(result.attractors[2].at(0).exponent, -1, 1e-2);
}

TEST_P(Ends, TwoSexesDieOutAtAndUnderTheirThreshold) {
  EXPECT_EQ(regimes(solve({"B = b*F*M/(F + M); F' = B - F*(1 + F + M); M' = B - M*(1 + F + M)",
                           "b = [1, 1.9, 2, 2.1]", "F = [0.1, 0.8]; M = 0.3"})),
            "extinction extinction extinction coexistence");
}

// The final size solves S = exp(-b (1.001 - S)) (Kermack and McKendrick 1927).
TEST_P(Ends, SomeSusceptiblesOutliveAnyEpidemic) {
  const result::TileResult result =
      solve({"S' = -b*S*I; I' = b*S*I - I", "b = [20, 200]", "S = 1; I = 0.001"});
  EXPECT_EQ(regimes(result), "partial_extinction partial_extinction");
  EXPECT_NEAR(std::log(result.attractors[0][0].states[0].mean), -20.02, 1e-3);
  EXPECT_NEAR(std::log(result.attractors[1][0].states[0].mean), -200.2, 1e-2);
}

TEST_P(Ends, OnALineOfEquilibriaAPopulationStopsOrFallsForEver) {
  EXPECT_EQ(regimes(solve({"x' = 30*x*(1 - x - y); y' = y*(1 - x - y)", "", "x = 0.5; y = [0.2, 3]"})),
            "coexistence");
  EXPECT_EQ(regimes(solve({"x' = -x*y; y' = -y^2", "", "x = [0.1, 1]; y = 0.5"})), "extinction");
}

TEST_P(Ends, AnEquilibriumFarUnderTheStart) {
  EXPECT_NEAR(solve({"x' = x*(1 - x/K)", "K = 1e-15", "x = 1"}).attractors[0].at(0).states[0].mean, 1e-15,
              1e-24);
}

TEST_P(Ends, SlidingAlongAHarvestThreshold) {
  const result::TileResult result =
      solve({"x' = x*(1 - x - y); y' = y*(x - 0.3 - if(y > 0.4, 1, 0))", "", "x = [0.1, 0.9]; y = 0.2"});
  EXPECT_EQ(regimes(result), "coexistence");
  EXPECT_NEAR(result.attractors[0][0].states[1].mean, 0.4, 1e-4);
}

TEST_P(Ends, AContinuumIsOneAttractor) {
  const result::TileResult result =
      solve({"x' = x*(1 - x - y); y' = 2*y*(1 - x - y)", "", "x = [0.1, 0.5, 2]; y = [0.2, 3]"});
  EXPECT_EQ(regimes(result), "coexistence");
  EXPECT_TRUE(result.attractors[0][0].continuum);
  EXPECT_EQ(regimes(solve({"x' = y; y' = x - x^3", "", "x = [0.5, 2]; y = 0", kPlane})), "neutral_cycle");
}

TEST_P(Ends, TheLastOrbitOfAFamilyBelongsToIt) {
  for (const char* harvest : {"if(x > 2, h, 0)", "h*max(x - 2, 0)"}) {
    const result::TileResult result =
        solve({fmt::format("x' = x*(1 - y - {}); y' = y*(x - 1)", harvest), "h = [0.2, 3]",
               "x = { from = 1.1, to = 4, points = 30 }; y = 1"});
    EXPECT_EQ(regimes(result), "neutral_cycle neutral_cycle") << harvest;
    EXPECT_NEAR(result.attractors[1].back().states[0].mean, 1, 1e-4);
  }
}

// Each orbit tends to the level -e of the energy. At e = 0 that is the loop of a saddle.
TEST_P(Ends, AnErrorDoesNotCloseALoopPastASaddle) {
  const result::TileResult result = solve({"x' = y; y' = x - x^2 - y*(y^2/2 - x^2/2 + x^3/3 + e)",
                                           "e = [0, 1e-7]", "x = 1.2; y = 0", kPlane, "max_steps = 50000"});
  EXPECT_EQ(regimes(result), "heteroclinic limit_cycle");
  EXPECT_NEAR(result.attractors[1].at(0).states[0].min, std::sqrt(2e-7), 1e-4);
}

TEST_P(Ends, TwoOscillatorsThatNearlyAgreeMakeNoCycle) {
  const result::TileResult result =
      solve({"x' = x*(1 - y); y' = y*(x - 1); u' = u*(1 - v); v' = v*(u - 1)", "",
             "x = 2; y = 1; u = [2, 2.0002, 3]; v = 1", "", "max_steps = 50000"});
  // The second is a torus too, but one beat of it takes more loops than the steps allow.
  EXPECT_EQ(result.outcome,
            (std::vector{Outcome::neutral_cycle, Outcome::undecided, Outcome::quasiperiodic}));
}

TEST_P(Ends, ASymmetricStartEndsOnTheSaddle) {
  const result::TileResult result =
      solve({"x' = x*(1 - x - 2*y); y' = y*(1 - y - 2*x)", "", "x = [0.1, 0.5]; y = [0.1, 0.5]"});
  EXPECT_EQ(regimes(result), "bistability");
  ASSERT_EQ(result.attractors[0].size(), 3U);
  EXPECT_FALSE(result.attractors[0][2].stable);
  EXPECT_EQ(result.attractors[0][2].starts, 2U);
}

TEST_P(Ends, RockPaperScissors) {
  EXPECT_EQ(regimes(solve(
                {"x' = x*(1 - x - 0.8*y - b*z); y' = y*(1 - y - 0.8*z - b*x); z' = z*(1 - z - 0.8*x - b*y)",
                 "b = [1.19, 1.2, 1.2001, 1.25]", "x = 0.5; y = 0.3; z = 0.1"})),
            "coexistence neutral_cycle heteroclinic heteroclinic");
}

// Rössler 1976.
TEST_P(Ends, PeriodsDoubleIntoChaos) {
  const result::TileResult result = solve({"x' = -y - z; y' = x + 0.2*y; z' = 0.2 + z*(x - c)",
                                           "c = [2.5, 3.5, 4, 5.7]", "x = [1, -3]; y = 1; z = 0.1", kPlane});
  EXPECT_EQ(regimes(result), "limit_cycle limit_cycle limit_cycle chaos");
  for (std::size_t k = 0; k < 3; ++k) EXPECT_NEAR(result.attractors[k][0].period / std::exp2(k), 5.77, 0.03);
  EXPECT_NEAR(result.attractors[3][0].exponent, 0.071, 0.012);
}

// Lorenz 1963. Under r = 24.06 the chaos is a transient (Yorke and Yorke 1979).
TEST_P(Ends, TransientChaosIsNoAttractor) {
  const result::TileResult result =
      solve({"x' = 10*(y - x); y' = x*(r - z) - y; z' = x*y - 8/3*z", "r = [22.8, 28]",
             "x = [-5, 1, 2, 3, 5]; y = [-9, 9]; z = 5", kSpace});
  EXPECT_EQ(regimes(result), "bistability chaos");
  EXPECT_NEAR(result.attractors[1][0].exponent, 0.906, 0.06);
}

TEST_P(Ends, ChaosIsConfirmedInBoundedWorkAndNoTrialLooksLikeAStall) {
  const auto lorenz = [](const char* r) {
    return solve({"x' = 10*(y - x); y' = x*(r - z) - y; z' = x*y - 8/3*z", r,
                  "x = { from = -10, to = 10 }; y = { from = -10, to = 10 }; z = { from = 0, to = 40 }",
                  kSpace, "samples = 16"});
  };
  EXPECT_LT(lorenz("r = 28").tally.steps, 2'500'000U);
  EXPECT_EQ(std::ranges::count(lorenz("r = 23.5").outcome, Outcome::equilibrium), 16);
}

TEST_P(Ends, AForcedOscillatorLocksOrFillsATorus) {
  const result::TileResult result =
      solve({"x' = y; y' = (1 - x^2)*y - x + a*cos(1.7*t)", "a = [0, 0.3, 3]", "x = [0.5, 2]; y = 0",
             R"(real = ["x", "y"]; forcing_period = "2*pi/1.7")"});
  EXPECT_EQ(regimes(result), "limit_cycle quasiperiodic limit_cycle");
  EXPECT_NEAR(result.attractors[0][0].period, 6.663287, 1e-4);
  EXPECT_DOUBLE_EQ(result.attractors[2][0].period, 2 * std::numbers::pi / 1.7);
}

TEST_P(Ends, ABriefSeasonIsNeverSteppedOver) {
  EXPECT_EQ(regimes(solve({"x' = x*(1 - x) - if(mod(t, 1) < 1e-4, E, 0)*x", "E = [0, 9900, 10100]", "x = 0.5",
                           "forcing_period = 1"})),
            "coexistence limit_cycle extinction");
}

TEST_P(Ends, AnglesSettleRotateAndWind) {
  const result::TileResult result =
      solve({"a' = w - sin(a)", "w = [0.5, 1.0001, -3]", "a = 2", R"(angles = ["a"])"});
  EXPECT_EQ(regimes(result), "equilibrium limit_cycle limit_cycle");
  EXPECT_NEAR(result.attractors[1][0].period, 2 * std::numbers::pi / std::sqrt(1.0001 * 1.0001 - 1), 0.1);
  EXPECT_TRUE(std::isnan(result.attractors[2][0].states[0].mean));
  EXPECT_EQ(regimes(solve({"a' = 1; b' = sqrt(2) + k*sin(a - b)", "k = [0.2, 0.8]", "a = 0; b = 1",
                           R"(angles = ["a", "b"])"})),
            "quasiperiodic limit_cycle");
}

// Field and Noyes 1974, with the period given by Hairer and Wanner 1996.
TEST_P(Ends, AStiffCycle) {
  const result::TileResult result =
      solve({"x' = 77.27*(y + x*(1 - 8.375e-6*x - y)); y' = (z - (1 + x)*y)/77.27; z' = 0.161*(x - z)", "",
             "x = 1; y = 2; z = 3"});
  EXPECT_NEAR(result.attractors[0].at(0).period, 302.858, 0.05);
  EXPECT_LT(result.tally.steps + result.tally.implicit_steps, 20000U);
}

TEST_P(Ends, EveryWayToInfinity) {
  for (const char* rate : {"1", "x", "x^2", "exp(x)", "1/(1 + x)"})
    EXPECT_EQ(regimes(solve({fmt::format("x' = {}", rate), "", "x = 1"})), "unbounded") << rate;
  EXPECT_EQ(regimes(solve({"x' = y; y' = 0.001*y - x", "", "x = 1; y = 0", kPlane})), "unbounded");
  EXPECT_EQ(regimes(solve({"x' = y; y' = cos(t) - x", "", "x = 0; y = 0",
                           R"(real = ["x", "y"]; forcing_period = "2*pi")"})),
            "unbounded");
  EXPECT_EQ(regimes(solve({"x' = x^2*(1 - x/1e20)", "", "x = 1"})), "coexistence");
}

TEST_P(Ends, TroubleIsNamed) {
  const auto trouble = [](const Brief& brief, result::Trouble kind) {
    return solve(brief).tally.troubles[static_cast<std::size_t>(kind)];
  };
  EXPECT_EQ(trouble({"x' = 1 + sqrt(2 - x)", "", "x = 1"}, result::Trouble::not_a_number), 1U);
  EXPECT_EQ(trouble({"x' = 1/(1 - x)", "", "x = 0"}, result::Trouble::step_collapsed), 1U);
  EXPECT_EQ(trouble({"x' = y; y' = (1 - x^2)*y - x", "", "x = 1; y = 0", kPlane, "max_steps = 30"},
                    result::Trouble::max_steps),
            1U);
  EXPECT_EQ(trouble({"x' = y; y' = (1 - x^2)*y - x", "", "x = 1; y = 0", kPlane, "max_time = 3"},
                    result::Trouble::max_time),
            1U);
}

TEST_P(Ends, AnEnsembleReturnsFromFarBelowTheSmallestDouble) {
  const result::TileResult result =
      solve({"x' = x*(t - 100); y' = -1", "", "x = 3; y = 5", "", "until = 200"});
  EXPECT_NEAR(result.final_state[0], 3, 1e-5);
  EXPECT_EQ(result.final_state[1], 0);
}

INSTANTIATE_TEST_SUITE_P(Both, Ends, ::testing::Values(Engine::simd, Engine::odeint),
                         [](const auto& engine) { return engine.param == Engine::simd ? "simd" : "odeint"; });

}  // namespace
}  // namespace ecosweep::solve
