// Conserved totals and their kin, and states that only count.
#include <gmock/gmock.h>

#include <cmath>

#include "solve/solve.hpp"

namespace ecosweep::solve {
namespace {

constexpr const char* kSis = "S' = g*I - b*S*I; I' = b*S*I - g*I";
// I' = -(I - 1)(I - 2)(I - 3) + N - 10 in a total N, which has two stable roots while |N - 10| < 0.385.
constexpr const char* kTwoBranches =
    "f = (-(I - 1)*(I - 2)*(I - 3) + S + I - 10)*I*S/(1 + S); S' = -f; I' = f";

class Conserving : public testing::TestWithParam<Engine> {
 protected:
  static result::TileResult solved(const Brief& brief) { return brief.solve({.engine = GetParam()}); }
};

TEST_P(Conserving, AnEquilibriumIsIsolatedAndHasTheExponentOfItsOwnTotal) {
  const result::TileResult result =
      solved({kSis, "g = 1; b = [1e-6, 0.05, 0.3, 40]", "S = '10 - I'; I = [0.1, 0.7, 9]"});
  EXPECT_EQ(regimes(result), "partial_extinction partial_extinction coexistence coexistence");
  const std::array transmission{1e-6, 0.05, 0.3, 40.0};
  for (std::size_t point = 0; point < transmission.size(); ++point) {
    const result::Attractor& end = result.attractors[point].at(0);
    const double b = transmission.at(point);
    EXPECT_FALSE(end.continuum);
    EXPECT_EQ(end.starts, 3);
    EXPECT_NEAR(end.states[0].mean, std::min(10.0, 1 / b), 1e-12);
    EXPECT_NEAR(end.states[0].mean + end.states[1].mean, 10, 1e-12);
    EXPECT_NEAR(end.exponent, -std::abs(10 * b - 1), 1e-9);
  }
}

TEST_P(Conserving, TwoStableEquilibriaWithOneTotalAreBistable) {
  const result::TileResult result = solved({kTwoBranches, "", "S = '10 - I'; I = [0.5, 1.9, 2.1, 5]"});
  EXPECT_EQ(regimes(result), "bistability");
  EXPECT_THAT(result.basin, testing::ElementsAre(1, 1, 0, 0));
}

TEST_P(Conserving, EachBranchIsOneContinuumWhereTheTotalsDiffer) {
  const result::TileResult result =
      solved({kTwoBranches, "", "S = { from = 5, to = 10 }; I = { from = 0.5, to = 4 }", "", "samples = 64"});
  ASSERT_EQ(regimes(result), "bistability");
  const std::vector<result::Attractor>& ends = result.attractors[0];
  EXPECT_TRUE(ends[0].continuum && ends[1].continuum);
  const auto [low, high] = std::minmax(ends[0].states[1], ends[1].states[1],
                                       [](const auto& a, const auto& b) { return a.mean < b.mean; });
  EXPECT_LT(low.max, 2 - 1 / std::sqrt(3));
  EXPECT_GT(high.min, 2 + 1 / std::sqrt(3));
  EXPECT_EQ(regimes(solved({kSis, "g = 1; b = 1", "S = [1, 1.001, 3, 1e3, 1e6]; I = 1e-3"})), "coexistence");
}

TEST_P(Conserving, TheTilesOfAPointAgreeOnItsBranches) {
  const sweep::Plan plan =
      Brief{kTwoBranches, "", "I = [4, 3.5, 0.5, 0.8]; S = { from = 6, to = 9, points = 8 }"}.plan();
  const Solver solver(plan, {.engine = GetParam()});
  std::vector<result::Attractor> joined;
  for (std::uint64_t first = 0; first < plan.start_count(); first += 4) {
    const result::TileResult tile = solver.solve({0, 1, first, 4}).value();
    for (const result::Attractor& end : tile.attractors[0]) result::absorb(joined, end);
  }
  EXPECT_EQ(joined.size(), 2);
}

// A third state holds what the predator and its prey leave of the total, and so changes nothing.
TEST_P(Conserving, ACycleIsThatOfTheModelWithoutTheTotal) {
  const std::string predation = "x' = x*(1 - x/K)*z/(1e-9 + z) - x*y/(1 + x); y' = x*y/(1 + x) - 0.5*y";
  const result::Attractor plain =
      solved({predation + "; z = 20 - x - y", "K = 4", "x = 1; y = 1"}).attractors[0].at(0);
  const std::string closed = predation + "; z' = 0.5*y - x*(1 - x/K)*z/(1e-9 + z)";
  const result::TileResult result = solved({closed, "K = 4", "x = [1, 2]; y = 1; z = '20 - x - y'"});
  ASSERT_EQ(regimes(result), "limit_cycle");
  const result::Attractor& cycle = result.attractors[0].at(0);
  EXPECT_FALSE(cycle.continuum);
  EXPECT_NEAR(cycle.period, plain.period, 1e-3 * plain.period);
  EXPECT_NEAR(cycle.exponent, plain.exponent, -0.02 * plain.exponent);
  EXPECT_NEAR(cycle.states[2].mean, 20 - plain.states[0].mean - plain.states[1].mean, 1e-2);

  const result::TileResult family = solved({closed, "K = 4", "x = [1, 2]; y = 1; z = [20, 50]"});
  EXPECT_EQ(regimes(family), "limit_cycle");
  EXPECT_TRUE(family.attractors[0].at(0).continuum);
}

TEST_P(Conserving, ASeasonalCycleIsIsolated) {
  const result::TileResult result = solved({"b = 3*(1 + 0.5*sin(2*pi*t)); S' = I - b*S*I; I' = b*S*I - I", "",
                                            "S = '1 - I'; I = [0.1, 0.9]", "forcing_period = 1"});
  ASSERT_EQ(regimes(result), "limit_cycle");
  EXPECT_NEAR(result.attractors[0][0].exponent, -2, 1e-2);
}

TEST_P(Conserving, WeightsMayDependOnParametersAndTotalsMayOverlap) {
  const result::TileResult yields =
      solved({"u = S*x/(1 + S); S' = (0.5*x - u)/Y; x' = u - 0.5*x", "Y = [0.1, 0.7, 3]", "S = 5; x = 1"});
  for (const auto& [point, yield] : {std::pair{0, 0.1}, {1, 0.7}, {2, 3.0}}) {
    EXPECT_FALSE(yields.attractors[point].at(0).continuum);
    EXPECT_NEAR(yields.attractors[point][0].states[1].mean, 1 + 4 * yield, 1e-10);
  }
  // C' = (3 - C)(4 - C) - C is zero at C = 2, with the slope -4.
  const result::Attractor bound =
      solved({"v = A*B - C; A' = -v; B' = -v; C' = v", "", "A = 3; B = 4; C = 0"}).attractors[0].at(0);
  EXPECT_NEAR(bound.states[2].mean, 2, 1e-12);
  EXPECT_NEAR(bound.exponent, -4, 1e-9);
}

TEST_P(Conserving, ATotalMayHoldAtSomePointsOnly) {
  const result::TileResult result = solved({"S' = b*(S + I) - S - 3*S*I/(S + I); I' = 3*S*I/(S + I) - I",
                                            "b = [0.9, 1, 1.1]", "S = '9 - I'; I = [1, 2]"});
  EXPECT_EQ(regimes(result), "extinction coexistence unbounded");
  EXPECT_FALSE(result.attractors[1].at(0).continuum);
  EXPECT_NEAR(result.attractors[1][0].states[1].mean, 6, 1e-11);
}

TEST_P(Conserving, ASizeThatIsAStateStaysTheSumOfItsParts) {
  // I/N tends to (b - 1.5 - a)/(b - a), and N then changes at the rate 0.5 - a*I/N.
  for (const char* size : {"N' = 1.5*N - S - I - a*I", "N' = 0.5*N - a*I"}) {
    EXPECT_EQ(regimes(solved({std::string("S' = 1.5*N - S - b*S*I/N; I' = b*S*I/N - (1 + a)*I; ") + size,
                              "b = 9; a = [0.3, 2]", "S = 'N - I'; I = [0.1, 7]; N = 30.3"})),
              "unbounded extinction")
        << size;
  }
}

TEST_P(Conserving, ACentreDrawsNoStartWithItsTotal) {
  const result::TileResult result = solved(
      {"x' = x*(y - z); y' = y*(z - x); z' = z*(x - y)", "", "x = [0.25, 0.4, 0.9]; y = 0.25; z = 0.25"});
  EXPECT_EQ(regimes(result), "neutral_cycle");
}

TEST_P(Conserving, EachValueOfAFixedRatioHasACycleOfOneFamily) {
  const result::TileResult result =
      solved({"g = min(x/(1 + x), 0.7) - 0.5; x' = x*(1 - x/6) - x*(y + z)/(1 + x); y' = g*y; z' = g*z", "",
              "x = 1; y = 1; z = [1e-4, 0.002, 1, 30]"});
  EXPECT_EQ(regimes(result), "neutral_cycle");
}

TEST_P(Conserving, ACounterIsUnboundedAsSoonAsTheOthersSettle) {
  const std::string predation = "x' = x*(1 - x/K) - x*y/(1 + x); y' = x*y/(1 + x) - 0.5*y";
  const Brief plain{predation, "K = [0.5, 2, 5]", "x = 1; y = [0, 1]"};
  const result::TileResult result = solved({predation + "; C' = 0.5*y", plain.parameters,
                                            plain.initial + "; C = 0", "", "store = ['final_state']"});
  EXPECT_EQ(result.outcome, (std::vector{Outcome::partial_extinction, Outcome::partial_extinction,
                                         Outcome::partial_extinction, Outcome::unbounded,
                                         Outcome::partial_extinction, Outcome::unbounded}));
  EXPECT_LT(result.tally.steps, 5 * solved(plain).tally.steps);
  EXPECT_EQ(result.final_state.back(), INFINITY);
}

TEST_P(Conserving, ACounterThatStopsKeepsItsLimit) {
  const result::Attractor end = solved({"x' = -x - x^2; C' = x", "", "x = 1; C = 0"}).attractors[0].at(0);
  EXPECT_NEAR(end.states[1].mean, std::log(2), 1e-5);
  EXPECT_EQ(regimes(solved({"x' = 1 - x; C' = x - 2", "", "x = 3; C = 1"})), "partial_extinction");
  EXPECT_EQ(regimes(solved({"x' = 1 - x; C' = x - 2", "", "x = 3; C = 1", "real = ['C']"})), "unbounded");
}

INSTANTIATE_TEST_SUITE_P(Both, Conserving, ::testing::Values(Engine::simd, Engine::odeint),
                         [](const auto& engine) { return engine.param == Engine::simd ? "simd" : "odeint"; });

}  // namespace
}  // namespace ecosweep::solve
