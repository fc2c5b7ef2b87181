// Models as people write them: with guards, zeros, switches, deep troughs and slow ends.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "solve/solve.hpp"

namespace ecosweep::solve {
namespace {

class AsWritten : public ::testing::TestWithParam<Engine> {
 protected:
  static result::TileResult solve(const Brief& brief) { return brief.solve({.engine = GetParam()}); }
};

// Cycles and troughs

// The reference is a plain integration: after 240 years, a start on the yearly cycle repeats each year.
TEST_P(AsWritten, ACycleTakesNoStartThatOnlyPassesIt) {
  Brief brief{
      "s = 1 - sin(2*pi*t); N' = 6*s*N - N^2/25 - 77*N^2/(N^2 + 225) - 600*N*P/(N + 6); P' = 1.25*s*P - "
      "50*P^2/N",
      "",
      R"(N = { from = 2, to = 120, points = 10, scale = "log" }; P = { from = 0.02, to = 1.5, points = 10, scale = "log" })",
      "forcing_period = 1"};
  const result::TileResult result = solve(brief);
  ASSERT_EQ(regimes(result), "bistability");
  brief.run = "until = 240";
  const std::vector<double> early = solve(brief).final_state;
  brief.run = "until = 241";
  const std::vector<double> late = solve(brief).final_state;
  for (std::size_t k = 0; k < result.basin.size(); ++k) {
    const bool yearly = std::abs(late[2 * k] / early[2 * k] - 1) < 1e-3;
    EXPECT_EQ(result.attractors[0][result.basin[k]].period, yearly ? 1 : 3) << k;
  }
}

// The reference is the same model in the logarithms of E and I.
TEST_P(AsWritten, ACycleWhoseCompartmentsDipFarUnderTheSmallestDouble) {
  const result::TileResult typed =
      solve({"X' = 0.4*X*(1 - X/K) - 60*X*I; E' = 60*X*I - 40*E; I' = 40*E - 70*I", "K = [8, 25]",
             "X = [1, 7]; E = 0; I = [1e-9, 0.05]"});
  const result::TileResult logarithms =
      solve({"X' = 0.4*X*(1 - X/K) - 60*X*exp(i); e' = 60*X*exp(i - e) - 40; i' = 40*exp(e - i) - 70",
             "K = [8, 25]", "X = 2; e = -5; i = -5", R"(real = ["e", "i"])", "tolerance = 1e-9"});
  ASSERT_EQ(regimes(typed), "limit_cycle limit_cycle");
  EXPECT_LT(logarithms.attractors[1].at(0).states[2].min, -750);
  for (const std::size_t point : {0, 1}) {
    EXPECT_EQ(typed.attractors[point][0].starts, 4U);
    EXPECT_NEAR(typed.attractors[point][0].period / logarithms.attractors[point].at(0).period, 1, 3e-4);
  }
}

// An inflow that is swept keeps I from being integrated as a logarithm.
TEST_P(AsWritten, ASeasonalCycleIsComparedByTheLogarithmsOfRareCompartments) {
  const result::TileResult result =
      solve({"S' = 1 - S*(1 + I); I' = 400*I*(S*(1 + 0.9*cos(t)) - 0.5) + inflow", "inflow = [0, 1e-300]",
             "S = [0.3, 0.9]; I = [1e-30, 1]", R"(forcing_period = "2*pi")"});
  const result::TileResult fixed = solve({"S' = 1 - S*(1 + I); I' = 400*I*(S*(1 + 0.9*cos(t)) - 0.5)", "",
                                          "S = [0.3, 0.9]; I = [1e-30, 1]", R"(forcing_period = "2*pi")"});
  ASSERT_EQ(regimes(fixed), "limit_cycle");
  ASSERT_EQ(result.attractors[0].size(), 1U);
  EXPECT_EQ(result.attractors[0][0].starts, 4U);
  EXPECT_TRUE(result::same_attractor(result.attractors[0][0], fixed.attractors[0][0]));
}

// The points of the cycle of three peaks lie close to an unstable one of a single peak, and its multiplier is
// near 1.
TEST_P(AsWritten, ACycleThatClosesSlowlyIsNoTorus) {
  const result::TileResult result =
      solve({"f = 5*X/(1 + 2.5795*X); g = 0.1*Y/(1 + 2*Y); X' = X*(1 - X) - f*Y; Y' = f*Y - g*Z - 0.4*Y; Z' "
             "= g*Z - 0.01*Z",
             "", "X = [0.2, 0.6]; Y = [0.2, 0.35]; Z = [5, 9]"});
  EXPECT_THAT(result.outcome, testing::Each(Outcome::limit_cycle));
  EXPECT_EQ(regimes(result), "limit_cycle");
}

TEST_P(AsWritten, ASolutionOnAFaceHidesNoCycleOffIt) {
  const result::TileResult result =
      solve({"x' = x*(1 + 0.3*cos(t) - x - y); y' = y*(x - 0.4)", "", "x = [0, 0.3]; y = [0.2, 1]",
             R"(forcing_period = "2*pi")", "max_steps = 20000"});
  EXPECT_EQ(result.outcome, (std::vector{Outcome::extinction, Outcome::extinction, Outcome::limit_cycle,
                                         Outcome::limit_cycle}));
}

// Gilpin 1979. Steps at the default tolerance close a cycle of period 335 here, which finer ones do not.
TEST_P(AsWritten, AnErrorOpensNoPeriodicWindowInChaos) {
  EXPECT_EQ(regimes(solve({"x' = x*(1 - x - y - 9.8962*z); y' = y*(1 - 1.523*x - y - z); z' = "
                           "z*(0.5058*(9.8962*x + y) - 1.016)",
                           "", "x = 0.548; y = 0.487; z = 0.0873"})),
            "chaos");
}

// Three competitors beat each other in a ring, while an oscillator goes on beside them.
TEST_P(AsWritten, ALoopBetweenCyclesEndsOnNoneOfThem) {
  const result::TileResult result =
      solve({"x' = x*(1 - x - 0.8*y - 1.6*z); y' = y*(1 - y - 0.8*z - 1.6*x); z' = z*(1 - z - 0.8*x - "
             "1.6*y); u' = v; v' = (1 - u^2)*v - u",
             "", "x = 0.2; y = 0.3; z = 0.1; u = 1; v = 0", R"(real = ["u", "v"])"});
  EXPECT_EQ(regimes(result), "heteroclinic");
}

// Guards

TEST_P(AsWritten, GuardsChangeNoMap) {
  for (const char* equations :
       {"x' = if(x > 0, x*(1 - x/K) - x*y/(1 + x), 0); y' = if(y <= 0, 0, y*(x/(1 + x) - 0.5))",
        "e = if(x > 0 and y > 0, x*y/(1 + x), 0); x' = x*(1 - x/K) - e; y' = e - 0.5*y",
        "u = max(x, 0); v = (y > 0)*y; x' = u*(1 - u/K) - u*v/(1 + u); y' = u*v/(1 + u) - 0.5*abs(y)"}) {
    EXPECT_EQ(regimes(solve({equations, "K = [0.7, 2.5, 4]", "x = [0, 1]; y = [0, 1]"})),
              "partial_extinction coexistence limit_cycle")
        << equations;
  }
}

TEST_P(AsWritten, AClampHidesNoInvasion) {
  for (const char* clamp :
       {"max(I, 0)", "if(I > 0, I, 0)", "if(I == 0, 0, I)", "max(b*I, 0)/b", "I*sign(I)"}) {
    const result::TileResult result =
        solve({fmt::format("c = b*S*{}; S' = 0.1*(1 - S) - c; E' = c - E; I' = E - I", clamp),
               "b = [0.25, 4]", "S = 1; E = 0; I = 0"});
    EXPECT_EQ(regimes(result), "partial_extinction unstable") << clamp;
    EXPECT_NEAR(result.attractors[1].at(0).exponent, 1, 1e-9);
  }
}

TEST_P(AsWritten, AGuardedRatioRevivesNobody) {
  EXPECT_EQ(regimes(solve({"e = if(x + y > 0, x*y/(x + y), 0); x' = x*(1 - x) - s*e; y' = e - 0.5*y",
                           "s = [1.2, 2.5]", "x = [0, 0.5]; y = [0, 0.5]"})),
            "coexistence extinction");
  EXPECT_EQ(regimes(solve({"N = S + E + I; c = if(N > 0, b*S*I/N, 0); S' = 0.3*(S + 0.01*E)*(1 - N) - c; E' "
                           "= c - E; I' = E - 2*I",
                           "b = [1, 10]", "S = 0.5; E = 0; I = [0.01, 0.5]"})),
            "partial_extinction extinction");
}

TEST_P(AsWritten, AnAbsentPopulationWhoseShareIsZeroOverZeroCanInvade) {
  const result::TileResult result = solve(
      {"food = x*z; x' = x*(1 - x) - food; z' = z*(max(food/z, 0) - m)", "m = [0.75, 2]", "x = 0.5; z = 0"});
  EXPECT_EQ(regimes(result), "unstable partial_extinction");
  EXPECT_NEAR(result.attractors[0].at(0).exponent, 0.25, 1e-9);
}

// While the stock is empty, all that flows in is taken, so the store holds the inflow over its decay.
TEST_P(AsWritten, APopulationThatSlidesAlongZeroIsLost) {
  const Brief brief{"taken = if(x > 0, h, 0); x' = 1 - x - taken; y' = taken - 0.5*y", "h = [0.5, 3]",
                    "x = 2; y = 0"};
  const result::TileResult result = solve(brief);
  EXPECT_EQ(regimes(result), "coexistence partial_extinction");
  EXPECT_NEAR(result.attractors[1].at(0).states[1].mean, 2, 1e-9);
  Brief ensemble = brief;
  ensemble.run = "until = 60";
  EXPECT_NEAR(solve(ensemble).final_state[3], 2, 1e-7);
}

// Zeros

TEST_P(AsWritten, EmptyPoolsFill) {
  const result::TileResult held = solve({"x' = 1 - 0.2*x; y' = x^2/(4 + x^2) - 0.3 - y", "", "x = 0; y = 0"});
  EXPECT_NEAR(held.attractors[0].at(0).states[1].mean, 25.0 / 29 - 0.3, 1e-9);
  const result::TileResult powers = solve({"x' = 2 - x^0.4; y' = x^0.4 - y^0.25", "", "x = 0; y = 0"});
  EXPECT_EQ(regimes(powers), "coexistence");
  EXPECT_NEAR(powers.attractors[0].at(0).states[1].mean, 16, 1e-7);
}

TEST_P(AsWritten, AStateAtZeroIsSwitchedOn) {
  for (const char* kinds : {"", R"(real = ["y"])"}) {
    const result::TileResult result =
        solve({"x' = 1/u; y' = if(x > 1, u, 0)", "u = [1, 1e4]", "x = 0; y = 0", kinds, "until = 3e4"});
    EXPECT_NEAR(result.final_state[1], 3e4 - 1, 1e-2) << kinds;
    EXPECT_NEAR(result.final_state[3] / 2e8, 1, 1e-5) << kinds;
  }
}

TEST_P(AsWritten, AFastInvaderThatIsAbsentCostsNoSteps) {
  const result::TileResult result =
      solve({"x' = 0.01*x*(1 - x/50 - y) - x*v; y' = 0.002*y*(x - 1); i' = 1e3*(x*v - i); v' = 4e3*i - 1e3*v",
             "", "x = 2; y = 0.5; i = 0; v = 0"});
  EXPECT_EQ(regimes(result), "unstable");
  EXPECT_NEAR(result.attractors[0].at(0).exponent, 1e3, 1e-3);
  EXPECT_LT(result.tally.steps + result.tally.implicit_steps, 30000U);
}

TEST_P(AsWritten, AnInflowOfZeroIsTheSameSweptOrFixed) {
  const result::TileResult result =
      solve({"x' = p - 10*x; y' = 1e-5*(1 - y)^3", "p = [0, 1]", "x = 1; y = 0.5"});
  EXPECT_EQ(regimes(result), "partial_extinction coexistence");
  EXPECT_LT(result.tally.steps + result.tally.implicit_steps, 100000U);
}

TEST_P(AsWritten, WhereNothingMovesAnEmptyStartIsNoSecondAttractor) {
  EXPECT_EQ(regimes(solve({"x' = r*x*(1 - x)", "r = [0, 1]", "x = [0, 0.3, 2]"})), "coexistence coexistence");
}

// A rare x has the growth (b - 1)*x, through what it takes from y.
TEST_P(AsWritten, AnInvaderWithNoGrowthWhenRareIsJudgedByATrace) {
  EXPECT_EQ(regimes(solve({"x' = x*(1 - x - y); y' = y*(1 - b*x - y)", "b = [0.5, 1.5]", "x = 0; y = 0.5"})),
            "partial_extinction unstable");
}

// Anderson and May 1978, with parasites that multiply in the host.
TEST_P(AsWritten, AHostCrashesUnderItsParasites) {
  for (const char* deaths : {"0.5*P", "0.5*load*H"}) {
    const result::TileResult result = solve(
        {fmt::format("load = P/H; H' = H - {}; P' = P*(3 - 0.1*load)", deaths), "", "H = 10; P = [1, 30]"});
    EXPECT_THAT(result.outcome, testing::Each(Outcome::extinction)) << deaths;
  }
  const result::TileResult larvae = solve(
      {"H' = H - 0.3*P; P' = L*H - P - 0.1*P^2/H; L' = 10*P - L - L*H", "", "H = [1, 10]; P = 1; L = 0"});
  EXPECT_THAT(larvae.outcome, testing::Each(Outcome::extinction));
}

// Steps that jump

TEST_P(AsWritten, NoFirstStepCrossesAnEquilibrium) {
  const result::TileResult result =
      solve({"x' = x*(1 - x/10)*(x/3 - 1)", "", "x = { from = 10.01851, to = 10.01853, points = 2001 }"});
  EXPECT_EQ(std::ranges::count(result.outcome, Outcome::coexistence), 2001);
}

TEST_P(AsWritten, NoImplicitStepCrossesADoubleRoot) {
  const result::TileResult result =
      solve({"x' = x*(1 - x/8) - 2; y' = x - 4*y", "", "x = { from = 4.01, to = 9, points = 64 }; y = 1", "",
             R"(store = ["verdict_time"])"});
  EXPECT_THAT(result.outcome, testing::Each(Outcome::coexistence));
  EXPECT_THAT(result.verdict_time, testing::Each(testing::Lt(1e6)));
}

// In each case y adds up the time for which the condition holds.
TEST_P(AsWritten, ASwitchThatOpensAndClosesWithinAStepIsSeen) {
  const std::vector<std::pair<std::string, double>> conditions{
      {"sin(x) > 0.999", 16 * 2 * std::acos(0.999)},
      {"x > 70 and x < 70.01", 0.01},
      {"abs(x - 50) < 0.02", 0.04},
      {"mod(x, 9) < 0.01", 0.11},
      {"mod(x, 9) > 8.99", 0.11},
      {"cos(t) < -0.9999", 16 * 2 * std::acos(0.9999)}};
  for (const auto& [condition, time] : conditions) {
    const result::TileResult result =
        solve({fmt::format("x' = 1; y' = if({}, 1, 0)", condition), "", "x = 0.5; y = 1", "", "until = 100"});
    EXPECT_NEAR(result.final_state[1], 1 + time, 1e-5) << condition;
  }
}

// Slow ends

TEST_P(AsWritten, GrowthThatIsLostInRoundingIsUnbounded) {
  EXPECT_EQ(regimes(solve({"x' = s + y - x; y' = x - y - d*y", "s = 0.3; d = [0, 1e-9]", "x = 1; y = 0"})),
            "unbounded coexistence");
  EXPECT_EQ(regimes(solve({"x' = x*(1 - x + a*y); y' = y*(1 - y + 0.5*x)", "a = [1.99, 2]", "x = 1; y = 1"})),
            "coexistence unbounded");
  EXPECT_EQ(regimes(solve({"x' = exp(-x)", "", "x = 1"})), "unbounded");
}

// x falls like t^(-a) under the first predator. Under the second, which fades like 1/t^2, it stops.
TEST_P(AsWritten, ADriftAlongALineMayAddUpWithoutBound) {
  EXPECT_EQ(regimes(solve({"x' = -a*x*y; y' = -y^2", "a = [0.04, 0.3]", "x = 2; y = 1"})),
            "extinction extinction");
  const result::TileResult stops = solve({"x' = -x*y^2; y' = -y^2", "", "x = 2; y = 1"});
  EXPECT_EQ(regimes(stops), "partial_extinction");
  EXPECT_NEAR(stops.attractors[0].at(0).states[0].mean, 2 / std::numbers::e, 1e-4);
}

TEST_P(AsWritten, LoopsThatGetFasterAsTheyWiden) {
  const char* plane = R"(real = ["x", "y"])";
  EXPECT_EQ(regimes(solve({"r = x^2 + y^2; g = 0.2 - d*r; x' = g*x - (2 + r)*y; y' = g*y + (2 + r)*x",
                           "d = [0, 1e-4]", "x = 0.5; y = 0", plane})),
            "unbounded limit_cycle");
  EXPECT_EQ(regimes(solve({"x' = y; y' = 0.1*y - 2*x^3", "", "x = 1; y = 0", plane})), "unbounded");
}

TEST_P(AsWritten, ASpiralThatDecaysLikeAPowerOfTheTimeIsNoCycle) {
  for (const char* power : {"1", "2", "3"}) {
    EXPECT_EQ(regimes(solve({fmt::format("g = (x^2 + y^2)^{}; x' = -y - g*x; y' = x - g*y", power), "",
                             "x = [0.5, 1]; y = 0", R"(real = ["x", "y"])"})),
              "equilibrium")
        << power;
  }
  EXPECT_EQ(regimes(solve({"x' = y; y' = -x^3 - y^3", "", "x = [0.3, 1]; y = 0", R"(real = ["x", "y"])"})),
            "equilibrium");
}

// The pendulum's energy tends to that of its two upright saddles.
TEST_P(AsWritten, ALoopBetweenSaddlesOffTheFaces) {
  EXPECT_EQ(regimes(solve({"x' = y; y' = -sin(x) - k*y*(y^2/2 - cos(x) - 1)", "k = [0.03, 0.2]",
                           "x = [0.5, 2]; y = 0", R"(real = ["x", "y"])"})),
            "heteroclinic heteroclinic");
}

// The sides of the square are invariant, and a trajectory is on one to the last digit within two loops.
TEST_P(AsWritten, RoundingHoldsNoTrajectoryAtASaddleOfALoop) {
  const result::TileResult result = solve({"x' = (1 - x^2)*(y + 0.4*x); y' = (1 - y^2)*(0.4*y - x)", "",
                                           "x = [0.1, 0.6]; y = 0", R"(real = ["x", "y"])"});
  EXPECT_EQ(regimes(result), "heteroclinic");
  EXPECT_NEAR(result.attractors[0].at(0).states[0].min, -1, 1e-5);
}

// Angles

TEST_P(AsWritten, ARateThatIsNotPeriodicReadsAnAngleWithinOneTurn) {
  Brief brief{"a' = 1; y' = a^2 - y", "", "a = 0; y = 1", R"(angles = ["a"])"};
  EXPECT_THAT(brief.plan().warnings,
              testing::ElementsAre(testing::HasSubstr("not periodic in the angle `a`")));
  const result::TileResult result = solve(brief);
  EXPECT_EQ(regimes(result), "limit_cycle");
  EXPECT_NEAR(result.attractors[0].at(0).states[1].mean, std::numbers::pi * std::numbers::pi / 3, 1e-3);
  brief.equations = "a' = 1; y' = a^2";
  brief.run = R"(until = 12.566370614359172)";
  EXPECT_NEAR(solve(brief).final_state[1], 1 + 4 * std::pow(std::numbers::pi, 3) / 3, 1e-5);
  brief.equations = "a' = 1; y' = sin(a)^2 + mod(a, 2*pi)";
  EXPECT_THAT(brief.plan().warnings, testing::IsEmpty());
}

TEST_P(AsWritten, XppautReadsAFoldedStateFromZero) {
  const sweep::Plan plan = sweep::load_text("a'=1\ny'=a\ninit a=0,y=1\n@ fold=a\ndone\n",
                                            std::vector<std::string>{"run.until=10"}, "turns.ode");
  EXPECT_THAT(plan.warnings, testing::IsEmpty());
  const double turn = 2 * std::numbers::pi;
  const auto result = Solver(plan, {.engine = GetParam()}).solve({0, 1, 0, 1}).value_or(result::TileResult{});
  EXPECT_NEAR(result.final_state.at(1), 1 + (turn * turn + (10 - turn) * (10 - turn)) / 2, 1e-5);
}

INSTANTIATE_TEST_SUITE_P(Both, AsWritten, ::testing::Values(Engine::simd, Engine::odeint),
                         [](const auto& engine) { return engine.param == Engine::simd ? "simd" : "odeint"; });

}  // namespace
}  // namespace ecosweep::solve
