#include "analysis/equilibria/equilibria.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <random>

#include "analysis/equilibria/spectrum.hpp"
#include "analysis/sweeps.hpp"
#include "ecosweep/errors.hpp"

namespace ecosweep::analysis {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;
using testing::ThrowsMessage;

// One line for each equilibrium: `0 45 stable node`, with a star if it is stable and a tilde on a continuum.
std::vector<std::string> equilibria_of(const sweep::Plan& plan) {
  std::vector<std::string> lines;
  for (const Equilibrium& equilibrium : find_equilibria(plan).list) {
    std::string line;
    for (const double value : equilibrium.state)
      line += equilibrium.continuum > 0 ? "~ " : fmt::format("{:.5g} ", value);
    lines.push_back(fmt::format("{}{}{}", line, name_of(equilibrium.type), equilibrium.stable ? "*" : ""));
  }
  return lines;
}

TEST(Equilibria, CoverEveryFace) {
  EXPECT_THAT(
      equilibria_of(catalogue_plan("competition")),
      ElementsAre("0 0 unstable node", "0 45 stable node*", "8.1395 8.3721 saddle", "50 0 stable node*"));
}

TEST(Equilibria, CarryThePolynomialAndItsHurwitzDeterminants) {
  const Equilibrium coexistence = find_equilibria(catalogue_plan("food_chain")).list.back();
  EXPECT_THAT(coexistence.state, Pointwise(DoubleNear(1e-13), {2.6, 1.0, 1.5}));
  EXPECT_THAT(coexistence.characteristic, Pointwise(DoubleNear(1e-12), {1.5, 1.75, 1.95}));
  // The second is gamma delta v w^2.
  EXPECT_THAT(coexistence.hurwitz, Pointwise(DoubleNear(1e-12), {1.5, 0.675, 0.675 * 1.95}));
}

TEST(Equilibria, HurwitzDeterminantsGoOnPastAZero) {
  EXPECT_THAT(hurwitz_determinants({0, 2, 3, 4}), Pointwise(DoubleNear(1e-12), {0.0, -3.0, -9.0, -36.0}));
}

TEST(Equilibria, AreFoundInAnyUnitsWhateverTheStarts) {
  for (const double unit : {1e-12, 1e-6, 1e6, 1e12}) {
    const auto found =
        find_equilibria(plan_of("x' = (x*(1 - x/(3*u)) - x*y*u/(u + x))/u;y' = y*(x/(u + x) - 0.6)/u",
                                fmt::format("u = {}", unit), "x = 1;y = 1"));
    ASSERT_EQ(found.list.size(), 3) << unit;
    EXPECT_NEAR(found.list[1].state[0] / unit, 1.5, 1e-12);
    EXPECT_NEAR(found.list[1].state[1], 1.25, 1e-12);
    EXPECT_EQ(found.list[1].type, EquilibriumType::stable_focus);
  }
}

TEST(Equilibria, SeededPolynomialsGiveAllTheirRoots) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    std::vector<double> roots{0, std::pow(10, static_cast<int>(random() % 9) - 4)};
    for (int k = 0; k < 4; ++k)
      roots.push_back(roots.back() * (1 + std::pow(10, static_cast<int>(random() % 5) - 2)));
    std::string rate = "x' = x";
    for (std::size_t k = 1; k < roots.size(); ++k) rate += fmt::format("*({} - x)", roots[k]);
    const auto found = find_equilibria(plan_of(rate, "", "x = 1")).list;
    ASSERT_EQ(found.size(), roots.size()) << rate;
    for (std::size_t k = 0; k < roots.size(); ++k) {
      EXPECT_NEAR(found[k].state[0], roots[k], 1e-12 * roots[k]) << rate;
      EXPECT_EQ(found[k].stable, k % 2 == 1) << rate;
    }
  }
}

TEST(Equilibria, CoupledPatchesGiveEveryCombination) {
  const auto plan =
      plan_of("f(u, v) = u - u^3 + 0.01*(v - u);a' = f(a, b);b' = f(b, c);c' = f(c, d);d' = f(d, a)", "",
              "a = 1;b = 1;c = 1;d = 1", "real = ['a', 'b', 'c', 'd']");
  const auto found = find_equilibria(plan).list;
  EXPECT_EQ(found.size(), 81);
  EXPECT_EQ(std::ranges::count_if(found, &Equilibrium::stable), 16);
}

TEST(Equilibria, AreSingularWithoutAJacobian) {
  EXPECT_THAT(equilibria_of(catalogue_plan("herd_predator_prey_sqrt", {"m=3"})),
              ElementsAre("0 0 singular", "0.64343 0.28602 stable focus*", "1 0 saddle"));
  EXPECT_THAT(equilibria_of(plan_of("x' = x*log(5/x)", "", "x = 1")),
              ElementsAre("0 singular", "5 stable node*"));
  EXPECT_THAT(equilibria_of(plan_of("x' = abs(x - 1) - 2*(x - 1)", "", "x = 3")), ElementsAre("1 singular*"));
}

TEST(Equilibria, TwoSexesCanInvadeOnlyTogether) {
  const char* sexes = "B = b*F*M/(F + M);F' = B - F*(1 + F + M);M' = B - M*(2 + F + M)";
  EXPECT_EQ(equilibria_of(plan_of(sexes, "b = 2.8", "F = 1;M = 1")).front(), "0 0 singular*");
  EXPECT_EQ(equilibria_of(plan_of(sexes, "b = 3.2", "F = 1;M = 1")).front(), "0 0 singular");
}

TEST(Equilibria, IncludePopulationsHeldAtZero) {
  EXPECT_THAT(equilibria_of(plan_of("x' = x*(1 - x) - 0.16", "", "x = 1")),
              ElementsAre("0 singular*", "0.2 unstable node", "0.8 stable node*"));
}

TEST(Equilibria, LeaveOutAPointWhereTheRatesHaveNoLimit) {
  EXPECT_THAT(equilibria_of(plan_of("x' = x*(1 - x - y);y' = y*(1 - y/x)", "", "x = 1;y = 1")),
              ElementsAre("0.5 0.5 stable focus*", "1 0 saddle"));
}

TEST(Equilibria, LeaveOutRatesThatOnlyTendToZero) {
  EXPECT_THAT(equilibria_of(plan_of("x' = x/(1 + x) - 1", "", "x = 1")), ElementsAre("0 singular*"));
  EXPECT_THAT(equilibria_of(plan_of("x' = x*exp(-x)", "", "x = 1")), ElementsAre("0 unstable node"));
  EXPECT_THAT(equilibria_of(plan_of("x' = exp(-x^2)", "", "x = 3")), ElementsAre());
  EXPECT_THAT(equilibria_of(plan_of("x' = 1 - tanh(x)", "", "x = 1")), ElementsAre());
}

TEST(Equilibria, WrapAngles) {
  EXPECT_THAT(equilibria_of(plan_of("a' = v;v' = -sin(a)", "", "a = 1;v = 0", "angles = ['a'];real = ['v']")),
              ElementsAre("-3.1416 0 saddle", "0 0 centre"));
}

TEST(Equilibria, HigherOrdersDecideStabilityWhereTheJacobianCannot) {
  EXPECT_THAT(equilibria_of(catalogue_plan("cubic_focus")), ElementsAre("0 0 centre*"));
  EXPECT_THAT(equilibria_of(catalogue_plan("lotka_volterra")), ElementsAre("0 0 saddle", "20 10 centre"));
  EXPECT_THAT(equilibria_of(catalogue_plan("schaefer", {"E=1"})), ElementsAre("0 degenerate*"));
  EXPECT_THAT(equilibria_of(catalogue_plan("weak_allee_harvest", {"E=1"})),
              ElementsAre("0 stable node*", "5 degenerate"));
  EXPECT_THAT(equilibria_of(plan_of("x' = -x^3", "", "x = 1", "real = ['x']")), ElementsAre("0 degenerate*"));
}

TEST(Equilibria, ARepeatedEigenvalueMakesANode) {
  EXPECT_THAT(equilibria_of(catalogue_plan("linear_plane", {"trace=-0.6", "det=0.09"})),
              ElementsAre("0 0 stable node*"));
}

TEST(Equilibria, HaveTheTotalsOfTheFirstStartAndNoEigenvalueForThem) {
  const Equilibria found = find_equilibria(plan_of("S' = I - S*I;I' = S*I - I", "", "S = [3, 7];I = 1"));
  ASSERT_EQ(found.list.size(), 2);
  EXPECT_THAT(found.list[0].state, Pointwise(DoubleNear(1e-13), {1.0, 3.0}));
  EXPECT_THAT(found.list[0].characteristic, Pointwise(DoubleNear(1e-12), {3.0}));
  EXPECT_EQ(found.list[1].type, EquilibriumType::unstable_node);
  EXPECT_THAT(found.notes, ElementsAre(HasSubstr("S + I never changes")));
  const Equilibria bound =
      find_equilibria(plan_of("v = A*B - C;A' = -v;B' = -v;C' = v", "", "A = 3;B = 4;C = 0"));
  ASSERT_EQ(bound.list.size(), 1);
  EXPECT_THAT(bound.list[0].characteristic, Pointwise(DoubleNear(1e-11), {4.0}));
  EXPECT_THAT(
      equilibria_of(plan_of("S' = N - N*S - 4*S*I;I' = 4*S*I - N*I;N' = N - N^2", "", "S = 2;I = 1;N = 3")),
      testing::Contains("0.25 0.75 1 stable node*"));
}

TEST(Equilibria, OneMemberStandsForEachContinuum) {
  const Equilibria found =
      find_equilibria(plan_of("x' = x*(1 - x - y);y' = 2*y*(1 - x - y)", "", "x = 1;y = 2"));
  EXPECT_EQ(std::ranges::count(found.list, 1, &Equilibrium::continuum), 1);
  EXPECT_EQ(found.list.size(), 4);
  EXPECT_THAT(found.notes, ElementsAre(HasSubstr("continuum")));
  EXPECT_THAT(
      equilibria_of(plan_of("g = 1 - x^2 - y^2;x' = x*g;y' = y*g", "", "x = 1;y = 2", "real = ['x', 'y']")),
      testing::UnorderedElementsAre("0 0 unstable node", "~ ~ degenerate*"));
}

TEST(Equilibria, UseTheEquationsAfterTheLastSwitch) {
  EXPECT_THAT(equilibria_of(plan_of("x' = if(t < 5, 1, 2) - x", "", "x = 1")), ElementsAre("2 stable node*"));
  EXPECT_THAT(equilibria_of(plan_of("x' = t - x", "", "x = 1", "forcing_ends = 7")),
              ElementsAre("7 stable node*"));
}

sweep::Plan weak_competitors(int count) {
  std::mt19937 random(2);
  std::string equations, initial;
  for (int i = 0; i < count; ++i) {
    equations += fmt::format("x{0}' = x{0}*(1 - x{0}", i);
    for (int j = 0; j < count; ++j) {
      if (j != i)
        equations += fmt::format(" - {}*x{}", static_cast<double>(random() % 1000) / 1100 / count, j);
    }
    equations += ");";
    initial += fmt::format("x{} = 0.1;", i);
  }
  return plan_of(equations, "", initial);
}

TEST(Equilibria, TenWeakCompetitorsCoexistInEveryCombination) {
  const Equilibria found = find_equilibria(weak_competitors(10));
  EXPECT_EQ(found.list.size(), 1024);
  EXPECT_EQ(std::ranges::count_if(found.list, &Equilibrium::stable), 1);
  EXPECT_TRUE(found.complete);
}

TEST(Equilibria, ALargeCommunityGivesItsStableStateAndSaysThatOthersAreMissing) {
  const Equilibria found = find_equilibria(weak_competitors(20));
  EXPECT_EQ(std::ranges::count_if(found.list, &Equilibrium::stable), 1);
  EXPECT_FALSE(found.complete);
  EXPECT_THAT(found.notes, ElementsAre(HasSubstr("not complete")));
}

TEST(Equilibria, RefuseWhatHasNoMeaningAndNameTheMend) {
  EXPECT_THAT([] { find_equilibria(catalogue_plan("schaefer", {axis("E", 0, 1)})); },
              ThrowsMessage<InputError>(HasSubstr("--set E=0.5")));
  EXPECT_THAT([] { find_equilibria(catalogue_plan("malthus_seasonal")); },
              ThrowsMessage<InputError>(HasSubstr("forcing_ends")));
  EXPECT_THAT(equilibria_of(catalogue_plan("malthus_seasonal", {"amplitude=0"})),
              ElementsAre("0 stable node*"));
}

}  // namespace
}  // namespace ecosweep::analysis
