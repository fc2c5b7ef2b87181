// Seeded families whose answer is known, and changes that must leave a map as it is.
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "jit/program.hpp"
#include "solve/solve.hpp"

namespace ecosweep::solve {
namespace {

// With a symmetric, diagonally dominant matrix there is one end that nobody can invade, and it attracts every
// start.
TEST(Properties, RandomCommunitiesEndWhereNobodyCanInvade) {
  for (const std::size_t n : {3, 10, 30}) {
    std::mt19937 random(n);
    std::uniform_real_distribution<double> uniform(0, 1);
    std::vector<double> growth(n);
    std::vector<double> effect(n * n, 1);
    Brief brief{"", "", "", "", "samples = 4"};
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = i + 1; j < n; ++j)
        effect[i * n + j] = effect[j * n + i] = uniform(random) / static_cast<double>(n);
      growth[i] = uniform(random) * uniform(random);
      brief.equations += fmt::format("x{0}' = x{0}*({1}", i, growth[i]);
      for (std::size_t j = 0; j < n; ++j) brief.equations += fmt::format(" - {}*x{}", effect[i * n + j], j);
      brief.equations += ");";
      brief.initial += fmt::format("x{} = {{ from = 0, to = 1 }};", i);
    }
    const result::TileResult result = brief.solve();
    ASSERT_EQ(result.attractors[0].size(), 1U) << n;
    const result::Attractor& end = result.attractors[0][0];
    EXPECT_TRUE(end.stable && end.starts == 4);
    for (std::size_t i = 0; i < n; ++i) {
      double per_head = growth[i];
      for (std::size_t j = 0; j < n; ++j) per_head -= effect[i * n + j] * end.states[j].mean;
      EXPECT_TRUE(end.states[i].survives ? std::abs(per_head) < 1e-10 : per_head < 0)
          << n << " species, number " << i;
    }
  }
}

// A potential with wells at the even roots of a random polynomial, seen through a rotation.
TEST(Properties, GradientSystemsEndInTheWellThatTheyStartOver) {
  const Brief brief{
      "u = cos(a)*x + sin(a)*y; v = cos(a)*y - sin(a)*x; push = -(u + 2)*(u - p)*(u - q)*(u - r)*(u - 2);"
      "x' = cos(a)*push + sin(a)*k*v; y' = sin(a)*push - cos(a)*k*v",
      "a = { from = 0, to = 6 }; p = { from = -1.9, to = -0.7 }; q = { from = -0.6, to = 0.6 }; r = { from = "
      "0.7, to = 1.9 };"
      "k = { from = 0.01, to = 1000, scale = \"log\" }",
      "x = { from = -3, to = 3 }; y = { from = -3, to = 3 }", R"(real = ["x", "y"])",
      "parameter_samples = 32; samples = 32"};
  const sweep::Plan plan = brief.plan();
  const result::TileResult result = brief.solve();
  std::vector<double> values(5);
  std::vector<double> start(2);
  const auto cursor = plan.make_cursor();
  const auto parameter = [&](const char* name) {
    return values[std::ranges::find(plan.model.parameters, name) - plan.model.parameters.begin()];
  };
  for (std::uint64_t k = 0; k < result.basin.size(); ++k) {
    cursor->parameters(k / 32, values);
    cursor->start(k % 32, values, start);
    const auto along = [&](double x, double y) {
      return std::cos(parameter("a")) * x + std::sin(parameter("a")) * y;
    };
    const double u = along(start[0], start[1]);
    const double well = u < parameter("p") ? -2 : (u < parameter("r") ? parameter("q") : 2);
    ASSERT_GE(result.basin[k], 0);
    const result::Attractor& end = result.attractors[k / 32][result.basin[k]];
    EXPECT_NEAR(along(end.states[0].mean, end.states[1].mean), well, 1e-7) << k;
  }
}

// Bautin's form has a stable cycle for mu > -1, and a stable focus for mu < 0. A third direction decays.
TEST(Properties, ANormalFormUnderARandomLinearChangeOfVariables) {
  const result::TileResult result =
      Brief{
          "u = x + a*y + b*z; v = y + c*z; s = u^2 + v^2; g = mu + 2*s - s^2; du = g*u - v; dv = g*v + u; dz "
          "= -z;"
          "x' = du - a*(dv - c*dz) - b*dz; y' = dv - c*dz; z' = dz",
          "mu = [-1.01, -0.99, -0.3, 0.01]; a = { from = -3, to = 3 }; b = { from = -3, to = 3 }; c = { from "
          "= -3, to = 3 }",
          "x = [0.001, 2]; y = 0; z = 0.001", R"(real = ["x", "y", "z"])", "parameter_samples = 8"}
          .solve();
  const std::array<double, 4> mus{-1.01, -0.99, -0.3, 0.01};
  for (std::size_t point = 0; point < 32; ++point) {
    const double mu = mus[point / 8];
    EXPECT_EQ(result.outcome[2 * point], mu < 0 ? Outcome::equilibrium : Outcome::limit_cycle) << point;
    ASSERT_EQ(result.outcome[2 * point + 1], mu < -1 ? Outcome::equilibrium : Outcome::limit_cycle) << point;
    if (mu < -1) continue;
    const double root = std::sqrt(1 + mu);
    const double exponent = std::max(-1.0, -4 * (1 + root) * root);
    EXPECT_NEAR(result.attractors[point].back().exponent, exponent, 0.02 * -exponent) << point;
  }
}

// Bazykin's model has folds, Hopf points and homoclinic loops, so its map has saddles and unstable cycles all
// over.
Brief bazykin(double time, double density, bool swapped) {
  const std::string prey = "x' = T*(x - x*y/(D + a*x) - 0.01*x^2/D);";
  const std::string predator = "y' = T*(-y + x*y/(D + a*x) - d*y^2/D);";
  return {swapped ? predator + prey : prey + predator,
          fmt::format("T = {}; D = {}; a = {{ from = 0.2, to = 0.45, points = 12 }}; d = {{ from = 0.1, to = "
                      "0.3, points = 12 }}",
                      time, density),
          R"(x = ["0.3*D", "2*D", "6*D", "20*D", "70*D"]; y = ["0.2*D", "1.5*D", "4*D", "15*D"])"};
}

TEST(Properties, UnitsAndOrderChangeNoMap) {
  const result::TileResult plain = bazykin(1, 1, false).solve();
  ASSERT_NE(regimes(plain).find("bistability"), std::string::npos);
  for (const Brief& changed : {bazykin(1e6, 1e-6, false), bazykin(1e-6, 1e6, false), bazykin(1, 1, true)}) {
    const result::TileResult result = changed.solve();
    EXPECT_EQ(result.outcome, plain.outcome);
    EXPECT_EQ(regimes(result), regimes(plain));
  }
}

TEST(Properties, EnginesWidthsAndSharedCapturesChangeNoLabel) {
  const Brief wells{"x' = y; y' = x - x^3 - d*y", "d = [0.02, 0.1, 0.4]",
                    "x = { from = -2, to = 2 }; y = { from = -2, to = 2 }", R"(real = ["x", "y"])"};
  for (const Brief& brief : {bazykin(1, 1, false), wells}) {
    const result::TileResult alone = brief.solve({.engine = Engine::odeint, .share_captures = false});
    for (int width = 2; width <= jit::widest_vector(); width *= 2) {
      const result::TileResult result = brief.solve({.vector_width = width});
      EXPECT_EQ(result.outcome, alone.outcome) << width;
      EXPECT_EQ(result.basin, alone.basin) << width;
    }
  }
}

// Weak damping in two wells: the number of swings over the top decides the well, so no loop may be lost count
// of.
TEST(Properties, SkippingSlowLoopsChangesNoBasin) {
  Brief brief{"x' = y; y' = x - x^3 - 0.01*y", "", "x = { from = -2, to = 2 }; y = { from = -2, to = 2 }",
              R"(real = ["x", "y"])"};
  const result::TileResult verdicts = brief.solve();
  brief.run = "until = 1500; tolerance = 1e-11";
  const result::TileResult states = brief.solve();
  for (std::size_t k = 0; k < verdicts.basin.size(); ++k)
    EXPECT_EQ(verdicts.basin[k], states.final_state[2 * k] > 0 ? 1 : 0) << k;
}

// Taylor's series have a rule for each function. Odeint only evaluates them.
TEST(Properties, TheEnginesAgreeOnAnEnsembleWithEveryFunction) {
  for (const char* term : {"x/(1 + y^2)", "sqrt(x)", "exp(-x*y)", "1 - exp(-x)", "log(x + 2)", "log(1 + x)",
                           "sin(x*t)", "cos(y)", "x^1.3", "tanh(x)", "min(x, 0.7)"}) {
    const Brief brief{fmt::format("x' = x*(1 - x) + 0.3*y^2; y' = {} - y", term), "",
                      "x = [0, 0.2, 3]; y = [-1, 0.5]", R"(real = ["y"])", "until = 3"};
    const result::TileResult lanes = brief.solve();
    const result::TileResult odeint = brief.solve({.engine = Engine::odeint});
    for (std::size_t k = 0; k < lanes.final_state.size(); ++k)
      EXPECT_NEAR(lanes.final_state[k], odeint.final_state[k], 1e-6) << term;
  }
}

// The bounds are about a quarter above the counts, so that a loss of speed fails without a clock.
TEST(Work, OfARegimeMap) {
  const result::TileResult result =
      Brief{"x' = 0.8*x*(1 - x/K) - 2.5*x*y/(1 + x); y' = y*(1.25*x/(1 + x) - m)",
            "K = { from = 0.2, to = 6, points = 24 }; m = { from = 0.2, to = 1.1, points = 24 }",
            "x = { from = 0.05, to = \"K\" }; y = { from = 0.05, to = 1 }", "", "samples = 16"}
          .solve();
  EXPECT_LT(result.tally.steps / result.outcome.size(), 70U);
  EXPECT_LT(result.tally.evaluations / result.outcome.size(), 430U);
}

TEST(Work, OfAnEnsemble) {
  const result::TileResult result =
      Brief{"x' = y; y' = (1 - x^2)*y - x", "", "x = { from = -2, to = 2 }; y = { from = -2, to = 2 }",
            R"(real = ["x", "y"])", "until = 100"}
          .solve();
  EXPECT_LT(result.tally.evaluations / 32, 15500U);
  EXPECT_EQ(result.tally.implicit_steps, 0U);
}

}  // namespace
}  // namespace ecosweep::solve
