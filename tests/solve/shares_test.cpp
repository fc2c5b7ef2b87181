// Games and frequencies: models with a total that no trajectory can cross.
#include "transform/shares.hpp"
#include "sweep/transformed.hpp"

#include <gtest/gtest.h>

#include "solve/solve.hpp"

namespace ecosweep::solve {
namespace {

class Games : public ::testing::TestWithParam<Engine> {
 protected:
  static result::TileResult solve(const Brief& brief) { return brief.solve({.engine = GetParam()}); }
};

constexpr const char* kTwoStrategies = "mean = x*f + y*g; x' = x*(f - mean); y' = y*(g - mean)";
// The winner gains a, and the loser pays 1. Under a = 1 the boundary attracts (Zeeman 1980).
constexpr const char* kRockAndPaper =
    "f = a*z - y; g = a*x - z; h = a*y - x; mean = x*f + y*g + z*h; x' = x*(f - mean); y' = y*(g - mean)";

TEST_P(Games, NegativePayoffsChangeNothing) {
  const char* starts = R"(x = [0.1, 0.6, 0.7, 0.9]; y = "1 - x")";
  const result::TileResult dilemma =
      solve({fmt::format("f = -x - 3*y; g = -2*y; {}", kTwoStrategies), "", starts});
  ASSERT_EQ(regimes(dilemma), "partial_extinction");
  EXPECT_NEAR(dilemma.attractors[0][0].states[1].mean, 1, 1e-12);
  EXPECT_NEAR(dilemma.attractors[0][0].exponent, -1, 1e-9);
  const result::TileResult hunt =
      solve({fmt::format("f = -x - 4*y; g = -2; {}", kTwoStrategies), "", starts});
  EXPECT_EQ(regimes(hunt), "bistability");
  EXPECT_EQ(hunt.basin, (std::vector{0, 0, 1, 1}));
}

TEST_P(Games, TheLastShareMayBeAStateOrWhatIsLeft) {
  const char* payoffs = "a = [0.5, 0.999, 1, 2]";
  const char* known = "heteroclinic heteroclinic neutral_cycle coexistence";
  EXPECT_EQ(regimes(solve({fmt::format("{}; z' = z*(h - mean)", kRockAndPaper), payoffs,
                           R"(x = [0.1, 0.5]; y = 0.3; z = "1 - x - y")"})),
            known);
  const result::TileResult reduced =
      solve({fmt::format("z = 1 - x - y; {}", kRockAndPaper), payoffs, "x = [0.1, 0.5]; y = 0.3"});
  EXPECT_EQ(regimes(reduced), known);
  EXPECT_EQ(reduced.attractors[3][0].states.size(), 2U);
  EXPECT_NEAR(reduced.attractors[3][0].exponent, -1.0 / 6, 1e-9);
}

TEST_P(Games, ALoopThroughTheCornersOfASquare) {
  EXPECT_EQ(regimes(solve({"x' = x*(1 - x)*(1 - 2*y + e*(2*x - 1)); y' = (y - y^2)*(2*x - 1)",
                           "e = [-0.1, 0, 0.01, 0.5]", "x = [0.2, 0.9]; y = 0.6"})),
            "coexistence neutral_cycle heteroclinic heteroclinic");
}

TEST_P(Games, ACapacityHoldsThroughASeasonOfDecline) {
  const result::TileResult result = solve({"x' = 30*(1 + 2*sin(t))*x*(1 - x/K)", "K = [1e-6, 1, 1e6]",
                                           R"(x = "0.3*K")", R"(forcing_period = "2*pi")"});
  EXPECT_EQ(regimes(result), "coexistence coexistence coexistence");
  EXPECT_NEAR(result.attractors[2][0].states[0].mean, 1e6, 1);
}

TEST_P(Games, StartsOnAndBeyondTheTotalKeepTheirOwnEnds) {
  const result::TileResult result = solve({"x' = x*(1 - x)*(y - 1); y' = a - y", "a = [0.5, 2]",
                                           "x = [0.5, 1, 3]; y = 0.9", "", R"(store = ["final_state"])"});
  EXPECT_EQ(regimes(result), "bistability coexistence");
  using enum Outcome;
  EXPECT_EQ(result.outcome,
            (std::vector{partial_extinction, coexistence, unbounded, coexistence, coexistence, coexistence}));
  EXPECT_FALSE(result.attractors[0].at(2).stable);
  EXPECT_EQ(result.attractors[1].at(0).starts, 3U);
  EXPECT_EQ(result.final_state.size(), 12U);
}

TEST(Shares, AreLeftAloneWhereNoErrorCouldCrossTheTotal) {
  for (const Brief& brief :
       {Brief{"x' = x*(1 - x)*(x - 0.3)", "", "x = 0.5"},
        Brief{"S' = I - 2*S*I; I' = 2*S*I - I", "", "S = 0.75; I = 0.25"},
        Brief{"x' = x*(1 - x)*(y - 1) - E*x; y' = 2 - y", "E = [0, 0]", "x = 0.5; y = 1"}}) {
    const sweep::Plan plan = brief.plan();
    EXPECT_FALSE(transform::Shares::of(sweep::subject_of(plan))) << brief.equations;
  }
}

INSTANTIATE_TEST_SUITE_P(Both, Games, ::testing::Values(Engine::simd, Engine::odeint),
                         [](const auto& engine) { return engine.param == Engine::simd ? "simd" : "odeint"; });

}  // namespace
}  // namespace ecosweep::solve
