#include <cmath>
#include <numbers>
#include <random>

#include "model/graph/print.hpp"
#include "model/parsing.hpp"

namespace ecosweep::model {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// With t = 7, x = 2 and a = 3.
double rate_of(const std::string& formula) {
  return rates_at(equations_of("x' = " + formula, {"a"}).model(), {7, 2, 3})[0];
}

void expect_rates(const std::vector<std::pair<std::string, double>>& cases) {
  for (const auto& [formula, value] : cases) EXPECT_DOUBLE_EQ(rate_of(formula), value) << formula;
}

TEST(Equations, OperatorsBindAsInPython) {
  expect_rates({{"-x^2", -4},
                {"x^a^2", 512},
                {"x**-1*a", 1.5},
                {"a - x - 1", 0},
                {"a/x/2", 0.75},
                {"a*-x", -6},
                {"+x - -a", 5},
                {"1 + x > a", 0},
                {"x + 1 >= a", 1},
                {"x == 2", 1},
                {"x != 2", 0},
                {"x and a", 1},
                {"0 or a", 1},
                {"1 or x and 0", 1},
                {"not x > a", 1},
                {"not x and 0", 0},
                {"(x < a) < 1", 0},
                {"x < a and a < t", 1},
                {".5e1 + 1.E-1", 5.1}});
}

TEST(Equations, BuiltInFunctionsHaveTheirUsualValues) {
  expect_rates({{"sqrt(x)", std::sqrt(2)},
                {"exp(x)", std::exp(2)},
                {"expm1(x)", std::expm1(2)},
                {"log(x)", std::log(2)},
                {"ln(x)", std::log(2)},
                {"log1p(x)", std::log(3)},
                {"log10(x)", std::log10(2)},
                {"sin(x)", std::sin(2)},
                {"cos(x)", std::cos(2)},
                {"tan(x)", std::tan(2)},
                {"atan(x)", std::atan(2)},
                {"sinh(x)", std::sinh(2)},
                {"cosh(x)", std::cosh(2)},
                {"tanh(x)", std::tanh(2)},
                {"asin(1/x)", std::asin(0.5)},
                {"erf(x)", std::erf(2)},
                {"acos(1/x)", std::acos(0.5)},
                {"atan2(x, a)", std::atan2(2, 3)},
                {"abs(-x)", 2},
                {"sign(-x)", -1},
                {"floor(-a/x)", -2},
                {"min(a, t, x)", 2},
                {"max(x, a)", 3},
                {"mod(-t, a)", 2},
                {"mod(t, -a)", -2},
                {"if(x > a, x, t)", 7},
                {"pi + π", 2 * std::numbers::pi}});
}

TEST(Equations, PastedTextMeansWhatItShows) {
  expect_rates({{"a×x·t − 1", 41},
                {"x² + a⁻¹·a", 5},
                {"-x¹⁰", -1024},
                {"a\u00A0–\u2009x\u200B", 1},
                {"(a ÷ x)²", 2.25},
                {"𝑥 ≤ a", 1},
                {"1e−1", 0.1}});
  EXPECT_THAT(rates_at(equations_of("x′ = \u00B5\ny’ = \u03BC", {"\u03BC"}).model(), {0, 0, 0, 5}),
              ElementsAre(5, 5));
}

TEST(Equations, StatementsComeInAnyOrderAndOverSeveralLines) {
  const Equations equations = equations_of(R"(
    # The states keep this order.
    dy/dt = gain(x,
                 2) -   # a comment may follow the operator

            loss
    x' =
      (y
       + 1)
    gain(u, y) = u*y*scale
    loss = y/2
    scale = k + x
    unused = y
  )",
                                           {"spare", "k"});
  EXPECT_EQ(equations.model().states[0].name, "y");
  EXPECT_THAT(rates_at(equations.model(), {0, 4, 3, 0, 10}), ElementsAre(76, 5));
  EXPECT_EQ(equations.state_place(1).where(), "file:7:5");
  EXPECT_EQ(equations.find_state("𝑥"), 1);
  EXPECT_EQ(equations.find_parameter("x"), std::nullopt);
  EXPECT_FALSE(equations.time_place());
}

TEST(Equations, AnArgumentShadowsOnlyInItsOwnFunction) {
  const Equations equations = equations_of("x' = f(10)\nf(x) = x + h + g(1)\nh = x\ng(t) = t*x");
  EXPECT_THAT(rates_at(equations.model(), {7, 2}), ElementsAre(14));
  EXPECT_FALSE(equations.time_place());
}

TEST(Equations, ThePlaceOfTimeIsWhereItForcesTheModel) {
  const auto where = [](const char* text) {
    return equations_of(text).time_place().value_or(text::Place{}).where();
  };
  EXPECT_EQ(where("x' = t > 1\ny' = (t < 2)*sin(t)"), "file:2:18");
  EXPECT_EQ(where("x' = t > 1\ny' = mod(t, 2) < 1"), "file:2:10");
  EXPECT_EQ(where("x' = t > 1"), "file:1:6");
}

TEST(Equations, DefinedNamesHideBuiltIns) {
  const Equations equations = equations_of("exp' = pi*sin(min) + exp\nsin(u) = 2*u\npi = 3", {"min"});
  EXPECT_THAT(rates_at(equations.model(), {0, 1, 5}), ElementsAre(31));
}

TEST(Equations, ABranchThatIsThrownAwayNeedNotBeFinite) {
  EXPECT_THAT(rates_at(equations_of("x' = f(0) + x\nf(u) = if(u > 0, log(u), 1)").model(), {0, 2}),
              ElementsAre(3));
}

TEST(Equations, MistakesGetTheirPlaceAndAMend) {
  for (const Mistake& mistake :
       std::vector<Mistake>{{"x' = alhpa*x", "1:6", "Did you mean `alpha`?"},
                            {"x' = rx", "1:6", "`r*x`"},
                            {"x' = q", "1:6", "[parameters]"},
                            {"x' = sqr(x)", "1:6", "`sqrt`"},
                            {"x' = e^x", "1:6", "exp(x)"},
                            {"x' = 1\nf(u) = v", "2:8", "unknown name `v`"},
                            {"x' = r*(1 - x\ny' = 1", "1:8", "never closed"},
                            {"x' = sqrt(x", "1:10", "never closed"},
                            {"x' = x)", "1:7", "closes no bracket"},
                            {"x' = 2x", "1:7", "`2*x`"},
                            {"x' = (1 - x)(1 + x)", "1:13", "`)*(`"},
                            {"x' = r(1 - x)", "1:6", "`r*(...)`"},
                            {"x' = x(t - 1)", "1:6", "no delays"},
                            {"x' = x -\ny' = 1", "1:8", "nothing follows `-`"},
                            {"x' = x\n + 1", "2:2", "end of the line before"},
                            {"x' = 0,5*x", "1:7", "with a point"},
                            {"x' = 0 < x < 1", "1:12", "a < b and b < c"},
                            {"x' = if(x = 1, 1, 0)", "1:11", "`==`"},
                            {"x' = if(x, 1)", "1:6", "3 arguments, not 2"},
                            {"x' = sqrt", "1:6", "is a function"},
                            {"x' = [x]", "1:6", "round brackets"},
                            {"x' = 1\ny' = x'", "2:7", "helper"},
                            {"x'' = -x", "1:3", "two equations"},
                            {"dx/ds = 1", "1:1", "`t`"},
                            {"x' = 1\nx(0) = 1", "2:1", "[initial]"},
                            {"x' = a\na = b\nb = f(1)\nf(u) = a", "4:8", "a -> b -> f -> a"},
                            {"x' = 1\nx = 2", "2:1", "file:1:1"},
                            {"x' = 1\nf(u, u) = u", "2:6", "defined twice"},
                            {"t' = 1", "1:1", "reserved"},
                            {"x' = 1\nor = 1", "2:1", "reserved"},
                            {"x' = a" + repeated("\u0301\u0323", 100'000), "1:6", "limit of 1000 bytes"},
                            {"x' = 1e999", "1:6", "finite"},
                            {"x' = x*log(0)", "1:8", "not a finite number"},
                            {"x' = x/0", "1:7", "not a finite number"},
                            {"h = 1", "1:1", "no differential equation"}}) {
    mistake.expect_in(refusal_of([&] { equations_of(mistake.text, {"r", "alpha"}); }));
  }
  EXPECT_THAT(refusal_of([] { equations_of("x' = 1", {"x"}); }),
              testing::AllOf(HasSubstr("outside:1:1"), HasSubstr("file:1:1")));
  EXPECT_THAT(refusal_of([] { equations_of("x' = 1", {"a b"}); }), HasSubstr("cannot be a name"));
}

TEST(Equations, ALoneExpressionKeepsToWhatItMayUse) {
  Equations equations = equations_of("x' = now\nhalf = K/2\nroom = K - x\nnow = t", {"K"});
  const auto value = [&](const char* text, Uses uses) {
    const Id id = equations.expression(passage_of(text), uses);
    return Evaluator(equations.model().graph, {&id, 1})(std::vector<double>{0, 1, 10})[0];
  };
  EXPECT_EQ(value("half + 1", Uses::parameters), 6);
  EXPECT_EQ(value("room*x", Uses::parameters_and_states), 9);
  for (const Mistake& mistake : std::vector<Mistake>{{"2*x", "1:3", "is a state"},
                                                     {"room", "1:1", "depends on a state"},
                                                     {"now", "1:1", "depends on the time"},
                                                     {"", "1:1", "empty"},
                                                     {"K\nK", "2:1", "one expression"}})
    mistake.expect_in(refusal_of([&] { value(mistake.text.c_str(), Uses::parameters); }));
}

TEST(Equations, NestingIsAllowedUpToItsLimit) {
  const auto nested = [](std::size_t depth) { return repeated("abs(-", depth) + "x" + repeated(")", depth); };
  EXPECT_EQ(rate_of(nested(kMaxNesting)), 2);
  EXPECT_THAT(refusal_of([&] { rate_of(nested(kMaxNesting + 1)); }), HasSubstr("limit of 10000"));
}

TEST(Equations, ALongChainOfDefinitionsNeedsNoStack) {
  constexpr int kLength = 20'000;
  std::string text = "x' = f0(x)\n";
  for (int i = 0; i < kLength; ++i) {
    // Written out in full this would double at each step.
    const std::string next = "f" + std::to_string(i + 1) + "(u)";
    text += "f" + std::to_string(i) + "(u) = max(" + next + ", " + next + ")\n";
  }
  text += "f" + std::to_string(kLength) + "(u) = u";
  EXPECT_THAT(rates_at(equations_of(text).model(), {0, 2}), ElementsAre(2));
}

TEST(Equations, TooManyStatesOrOperationsAreRefused) {
  std::string states;
  for (std::size_t i = 0; i <= kMaxStates; ++i) states += "x" + std::to_string(i) + "' = 1\n";
  EXPECT_THAT(refusal_of([&] { equations_of(states); }), HasSubstr("file:1001:1: there are more states"));
  std::string doubling = "x' = f40(x)\nf0(u) = sin(u)\n";
  for (int i = 0; i < 40; ++i) {
    const std::string inner = "f" + std::to_string(i);
    doubling += "f" + std::to_string(i + 1) + "(u) = " + inner + "(" + inner + "(u))\n";
  }
  EXPECT_THAT(refusal_of([&] { equations_of(doubling); }),
              HasSubstr("file:1:6: the equations are too large"));
}

std::string random_formula(std::mt19937& random, int depth) {
  const std::vector<std::string> leaves{"x", "a", "t", "1.5", "0.25"};
  const std::vector<std::string> joins{"+", "-", "*", "/", "<", ">=", "!=", " and ", "*-"};
  if (depth == 0) return leaves[random() % leaves.size()];
  const std::string left = random_formula(random, depth - 1);
  const std::string right = random_formula(random, static_cast<int>(random() % depth));
  const std::size_t kind = random() % (joins.size() + 2);
  if (kind == joins.size()) return "max(" + left + ", -" + right + ")";
  if (kind > joins.size()) return "(x + abs(" + left + "))^sin(" + right + ")";
  return "(" + left + joins[kind] + (joins[kind] == "/" ? "(x + abs(" + right + "))" : right) + ")";
}

TEST(Print, GivesTextWithTheSameValue) {
  std::mt19937 random(1);
  for (int i = 0; i < 300; ++i) {
    const std::string formula = random_formula(random, 4);
    const Equations equations = equations_of("x' = " + formula, {"a"});
    const std::string printed = print(equations.model(), equations.model().states[0].rate, 100'000);
    EXPECT_EQ(rate_of(printed), rate_of(formula)) << formula << " as " << printed;
  }
}

TEST(Print, UsesFewBracketsAndCutsLongText) {
  const Equations equations = equations_of("x' = (r*h) - (x^2)\nh = 1 - x/K", {"r", "K"});
  EXPECT_EQ(print(equations.model(), equations.model().states[0].rate), "(1 - x/K)*r - x^2");
  EXPECT_EQ(print(equations.model(), equations.model().states[0].rate, 6), "(1 - x...");
}

}  // namespace
}  // namespace ecosweep::model
