#include "analysis/continuation/bifurcations.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "analysis/sweeps.hpp"
#include "ecosweep/errors.hpp"

namespace ecosweep::analysis {
namespace {

using enum BifurcationType;
using testing::HasSubstr;

// Checks the whole list, with each parameter to a relative error.
Diagram expect_points(const sweep::Plan& plan,
                      const std::vector<std::pair<BifurcationType, double>>& expected,
                      double tolerance = 1e-9) {
  Diagram diagram = find_bifurcations(plan);
  std::string found;
  for (const Bifurcation& point : diagram.bifurcations)
    found += fmt::format("{} {}; ", name_of(point.type), point.parameter);
  SCOPED_TRACE(found + "\n" + plan.text);
  EXPECT_TRUE(diagram.complete);
  EXPECT_EQ(diagram.bifurcations.size(), expected.size());
  diagram.bifurcations.resize(expected.size());
  for (std::size_t k = 0; k < expected.size(); ++k) {
    EXPECT_EQ(diagram.bifurcations[k].type, expected[k].first);
    EXPECT_NEAR(diagram.bifurcations[k].parameter, expected[k].second,
                tolerance * std::abs(expected[k].second));
  }
  return diagram;
}

sweep::Plan real_line(std::string_view rate, double from = -1, double to = 1) {
  return plan_of(fmt::format("x' = {}", rate), axis("mu", from, to), "x = 0.5", "real = ['x']");
}

TEST(Bifurcations, NameTheNormalForms) {
  expect_points(real_line("mu - x^2"), {{fold, 0}});
  expect_points(real_line("mu*x - x^2"), {{transcritical, 0}});
  expect_points(real_line("mu*x - x^3"), {{pitchfork, 0}});
  expect_points(real_line("mu*x + x^3 - x^5"), {{fold, -0.25}, {fold, -0.25}, {pitchfork, 0}});
  expect_points(real_line("mu - x^3"), {});
}

TEST(Bifurcations, FindBranchPointsOffTheAxes) {
  expect_points(real_line("(x - sin(mu) - 2)*(mu - 0.3 - (x - sin(mu) - 2)^2)"), {{pitchfork, 0.3}}, 1e-7);
  expect_points(real_line("(x - mu - 1)*(x + mu - 2)"), {{transcritical, 0.5}}, 1e-7);
}

TEST(Bifurcations, ASmallImperfectionLeavesOnlyFolds) {
  expect_points(real_line("(mu - 0.5)*x - x^2 - 1e-6"), {{fold, 0.498}, {fold, 0.502}});
  expect_points(plan_of("x' = 1e-9 + x*(mu - 0.5 - x)", axis("mu", 0, 1), "x = 1"), {});
}

TEST(Bifurcations, FindIsolasOfAnySize) {
  for (const double radius : {0.3, 1e-3}) {
    const auto plan = plan_of("x' = x*(r^2 - (x - 2)^2 - (mu - 0.61)^2)",
                              fmt::format("r = {};{}", radius, axis("mu", 0, 1)), "x = 1");
    expect_points(plan, {{fold, 0.61 - radius}, {fold, 0.61 + radius}});
  }
}

TEST(Bifurcations, SeparateCloseFoldsAndCloseHopfPoints) {
  expect_points(real_line("mu - 0.5 + 3e-4*(x - 1) - (x - 1)^3"), {{fold, 0.5 - 2e-6}, {fold, 0.5 + 2e-6}});
  expect_points(plan_of("g = 1e-6 - (mu - 0.4)^2 - x^2 - y^2;x' = g*x - y;y' = g*y + x", axis("mu", 0, 1),
                        "x = 1;y = 1", "real = ['x', 'y']"),
                {{hopf, 0.399}, {hopf, 0.401}});
}

TEST(Bifurcations, ANeutralSaddleIsNoHopfPoint) {
  expect_points(catalogue_plan("linear_plane", {"det=-1", axis("trace", -1, 1)}), {});
  const Diagram linear = expect_points(catalogue_plan("linear_plane", {axis("trace", -1, 1)}), {{hopf, 0}});
  EXPECT_EQ(linear.bifurcations[0].criticality, Criticality::degenerate);
}

TEST(Bifurcations, TheCentreOfAZeroSumGameIsDegenerate) {
  const Diagram diagram = find_bifurcations(plan_of(
      "f = a*z - y;g = a*x - z;h = a*y - x;m = x*f + y*g + z*h;x' = x*(f - m);y' = y*(g - m);z' = z*(h - m)",
      axis("a", 0.5, 2), "x = 0.2;y = 0.3;z = 0.5"));
  const auto point = std::ranges::find(diagram.bifurcations, hopf, &Bifurcation::type);
  ASSERT_NE(point, diagram.bifurcations.end());
  EXPECT_EQ(point->criticality, Criticality::degenerate);
}

TEST(Bifurcations, LyapunovCoefficientsMatchClosedForms) {
  const auto coefficient = [](const sweep::Plan& plan, double at) {
    return expect_points(plan, {{hopf, at}}).bifurcations[0].lyapunov_coefficient;
  };
  EXPECT_NEAR(coefficient(catalogue_plan("hopf_form", {axis("mu", -1, 1)}), 0), -2, 1e-9);
  EXPECT_NEAR(coefficient(catalogue_plan("hopf_subcritical_form", {axis("mu", -1, 1)}), 0), 2, 1e-9);
  // The Brusselator, whose quadratic terms count too.
  EXPECT_NEAR(
      coefficient(plan_of("x' = 1 - (b + 1)*x + x^2*y;y' = b*x - x^2*y", axis("b", 1, 3), "x = 1;y = 1"), 2),
      -0.5, 1e-9);
}

TEST(Bifurcations, LorenzHasAPitchforkAndTwoSubcriticalHopfPoints) {
  const auto plan = plan_of("x' = 10*(y - x);y' = x*(r - z) - y;z' = x*y - 8*z/3", axis("r", 0, 30),
                            "x = 1;y = 1;z = 1", "real = ['x', 'y', 'z']");
  const Diagram diagram = expect_points(plan, {{pitchfork, 1}, {hopf, 470.0 / 19}, {hopf, 470.0 / 19}});
  EXPECT_EQ(diagram.bifurcations[2].criticality, Criticality::subcritical);
  EXPECT_NEAR(diagram.bifurcations[2].frequency, std::sqrt(8.0 / 3 * (10 + 470.0 / 19)), 1e-9);
}

TEST(Bifurcations, SeededPredatorPreyModelsKeepTheirPointsInAnyUnits) {
  std::mt19937 random(3);
  const auto unit = [&] { return std::pow(10, static_cast<int>(random() % 17) - 8); };
  for (int trial = 0; trial < 12; ++trial) {
    const double m = 0.1 + static_cast<double>(random() % 700) / 1000;
    const double prey = unit(), predators = unit(), time = unit();
    const auto plan = plan_of(
        "x' = s*x*(1 - x/K - y/v/(1 + x/u));y' = s*y*(x/(u + x) - m)",
        fmt::format("m = {};u = {};v = {};s = {};{}", m, prey, predators, time, axis("K", 0, 12 * prey)),
        trial % 2 == 0 ? "x = 'u';y = 'v'" : "x = 1;y = 1");
    const Diagram diagram =
        expect_points(plan, {{transcritical, prey * m / (1 - m)}, {hopf, prey * (1 + m) / (1 - m)}});
    EXPECT_EQ(diagram.bifurcations[1].criticality, Criticality::supercritical);
    EXPECT_NEAR(diagram.bifurcations[1].frequency / time, std::sqrt(m * (1 - m) / (1 + m)), 1e-9);
  }
}

TEST(Bifurcations, AFastStateHidesNoHopfPoint) {
  const auto plan = plan_of("x' = x*(1 - x/K) - w*y/(1 + w);w' = 1e9*(x - w);y' = y*(x/(1 + x) - 0.5)",
                            axis("K", 0.1, 6), "x = 1;y = 1;w = 1");
  const Diagram diagram = expect_points(plan, {{transcritical, 1}, {hopf, 3}}, 1e-6);
  EXPECT_EQ(diagram.bifurcations[1].criticality, Criticality::supercritical);
}

TEST(Bifurcations, AParameterMayBeTinyBesideTheTermsThatItJoins) {
  for (const double reach : {1e-2, 1e-4, 1e-6}) {
    expect_points(plan_of("x' = x*(4*x - x^2 - (4 + e))", axis("e", -reach, reach), "x = 1"), {{fold, 0}});
    expect_points(plan_of("x' = x*(4*x - x^2 - e)", axis("e", 4 - reach, 4 + reach), "x = 1"), {{fold, 4}},
                  1e-13);
  }
}

TEST(Bifurcations, ABranchMayEndWhereTheRatesDo) {
  expect_points(plan_of("x' = x*(1 - x);y' = y*(sqrt(c - x) - y)", axis("c", -0.5, 2.5), "x = 1;y = 1"), {});
}

TEST(Bifurcations, DerivedParametersMoveWithTheAxis) {
  expect_points(plan_of("x' = x*(1 - x) - E*x", "E = '2*half';half = 'q^2';" + axis("q", 0.1, 2), "x = 1"),
                {{transcritical, std::sqrt(0.5)}});
}

TEST(Bifurcations, SeveralStagesInvadeTogether) {
  const auto plan = plan_of(
      "S' = 0.02*(1e6 - S) - beta*S*I/1e6;E' = beta*S*I/1e6 - 52.02*E;I' = 52*E - 26.02*I;R' = 26*I - 0.02*R",
      axis("beta", 0, 500), "S = 1e6;E = 0;I = 1;R = 0");
  const Diagram diagram = expect_points(plan, {{transcritical, 52.02 * 26.02 / 52}});
  EXPECT_EQ(std::ranges::count(diagram.branches, Stability::stable, &Branch::stability), 2);
}

TEST(Bifurcations, AConservedTotalIsTakenFromTheStart) {
  const Diagram diagram =
      expect_points(catalogue_plan("sis", {axis("beta", 1e-4, 2e-3)}), {{transcritical, 5e-4}});
  EXPECT_THAT(diagram.notes, testing::ElementsAre(HasSubstr("S + I never changes")));
  expect_points(catalogue_plan("sis", {axis("p", 0, 0.9)}), {{transcritical, 0.6}});
}

TEST(Bifurcations, ATotalAndItsWeightsMayMoveWithTheAxis) {
  // The consumer needs S > 1, and the total is S + x/Y = 0.5 + 1/Y.
  expect_points(
      plan_of("u = S*x/(1 + S);S' = (0.5*x - u)/Y;x' = u - 0.5*x", axis("Y", 0.5, 5), "S = 0.5;x = 1"),
      {{transcritical, 2}});
}

TEST(Bifurcations, ACounterChangesNoThreshold) {
  const Diagram diagram = expect_points(
      plan_of("S' = 1 - S - b*S*I;I' = b*S*I - 3*I;C' = b*S*I", axis("b", 1, 6), "S = 1;I = 0.1;C = 0"),
      {{transcritical, 3}});
  EXPECT_THAT(diagram.notes, testing::ElementsAre(HasSubstr("No rate reads C")));
}

TEST(Bifurcations, AGuardAgainstNegativeValuesChangesNothing) {
  for (const char* guarded : {"max(x, 0)", "if(x > 0, x, 0)", "abs(x)"}) {
    expect_points(plan_of(fmt::format("n = {};x' = n*(r - 2 - n)", guarded), axis("r", 1, 4), "x = 1"),
                  {{transcritical, 2}});
  }
}

TEST(Bifurcations, ALinkCountsWhereverItIsSwitchedOn) {
  for (const auto& [link, threshold] : {std::pair{"max(0, p - 6)", 8.0}, {"max(0, 4 - p)", 2.0}}) {
    expect_points(
        plan_of(fmt::format("J' = {}*A/(1 + A) - 2*J;A' = J - A", link), axis("p", 1, 9), "J = 1;A = 1"),
        {{transcritical, threshold}});
  }
}

TEST(Bifurcations, ABranchMayEndOnALineOfEquilibria) {
  // With I > 0, S = 1/(2b) and R = 2/b. They add up to the total at b = 2.5.
  const Diagram diagram =
      find_bifurcations(plan_of("S' = I/2 - b*S*I;I' = b*(S + R/4)*I - I;R' = I/2 - b*R*I/4",
                                axis("b", 1.5, 3.5), "S = 0.9;I = 0.1;R = 0"));
  ASSERT_EQ(diagram.bifurcations.size(), 1);
  EXPECT_EQ(diagram.bifurcations[0].type, transcritical);
  EXPECT_NEAR(diagram.bifurcations[0].parameter, 2.5, 1e-9);
  EXPECT_THAT(diagram.bifurcations[0].state, testing::Pointwise(testing::DoubleNear(1e-7), {0.2, 0.0, 0.8}));
  EXPECT_TRUE(diagram.bifurcations[0].changes_stability);
}

TEST(Bifurcations, ABranchMayEndWhereTheRatesAreZeroOverZero) {
  for (const char* deaths : {"1", "(1 + S + I)"}) {
    const Diagram diagram = expect_points(
        plan_of(fmt::format("f = 0.5*S*I/(S + I);S' = b*(S + I) - {0}*S - f;I' = f - {0}*I", deaths),
                axis("b", 0.6, 1.7), "S = 1;I = 1"),
        {{transcritical, 1}}, 1e-8);
    EXPECT_TRUE(diagram.bifurcations[0].changes_stability);
  }
}

TEST(Bifurcations, CentresAndLinesOfEquilibriaGiveNoFalsePoints) {
  expect_points(catalogue_plan("lotka_volterra", {axis("alpha", 0.5, 2)}), {});
  expect_points(catalogue_plan("malthus", {axis("n", 0, 1)}), {{transcritical, 0.2}});
}

TEST(Bifurcations, FollowSquareRootsAndKinks) {
  expect_points(catalogue_plan("herd_predator_prey_sqrt", {axis("m", 1, 5)}),
                {{hopf, 3.74 / std::sqrt(3)}, {transcritical, 3.74}});
  expect_points(real_line("mu - 0.2 - abs(x - 1)"), {{fold, 0.2}}, 1e-7);
}

TEST(Bifurcations, CloseRoundAnAngle) {
  expect_points(plan_of("a' = mu - sin(a)", axis("mu", -2, 2), "a = 0", "angles = ['a']"),
                {{fold, -1}, {fold, 1}});
}

TEST(Bifurcations, IncludeAPointOnTheEndOfTheAxisAndNoneBeyond) {
  expect_points(catalogue_plan("schaefer", {axis("E", 0, 1)}), {{transcritical, 1}});
  expect_points(catalogue_plan("schaefer", {axis("E", 0, 0.9999999)}), {});
}

TEST(Bifurcations, BranchesChangeStabilityAtTheFolds) {
  const Diagram diagram = find_bifurcations(catalogue_plan("budworm", {axis("y", 1, 20)}));
  ASSERT_EQ(diagram.branches.size(), 4);
  for (const Branch& branch : diagram.branches) {
    const double middle = branch.states[0][branch.parameter.size() / 2];
    EXPECT_EQ(branch.stability == Stability::stable, middle > 4.95 || (middle > 0 && middle < 0.528))
        << middle;
  }
}

TEST(Bifurcations, NeedExactlyOneAxis) {
  EXPECT_THAT([] { find_bifurcations(catalogue_plan("schaefer")); },
              testing::ThrowsMessage<InputError>(HasSubstr("--set 'r={ from")));
  EXPECT_THAT(
      [] {
        find_bifurcations(catalogue_plan("schaefer", {axis("r", 1, 2), axis("E", 0, 1)}));
      },
      testing::ThrowsMessage<InputError>(HasSubstr("--set E=0.5")));
}

}  // namespace
}  // namespace ecosweep::analysis
