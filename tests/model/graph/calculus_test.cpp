#include <gtest/gtest.h>

#include <cmath>

#include "model/graph/derivative.hpp"
#include "model/graph/evaluator.hpp"
#include "model/graph/factor.hpp"
#include "model/random_expression.hpp"
#include "model/switches.hpp"

namespace ecosweep::model {
namespace {

class Calculus : public ::testing::Test {
 protected:
  Model model{{}, {{"x", StateKind::population, 0, {}}, {"y", StateKind::population, 0, {}}}, {"p"}, {}, {}};
  Graph& graph = model.graph;
  Term t{&graph, graph.input(0)}, x{&graph, graph.input(1)}, y{&graph, graph.input(2)},
      p{&graph, graph.input(3)};

  double value(Id id, const std::vector<double>& inputs) { return Evaluator(graph, {&id, 1})(inputs)[0]; }
  TimeUse time_use(Term rate) {
    model.states[0].rate = rate.id;
    model.states[1].rate = y.id;
    return find_time_use(model);
  }
};

TEST_F(Calculus, EqualSubexpressionsAreOneNode) { EXPECT_EQ((x * y + p).id, (p + y * x).id); }

TEST_F(Calculus, OneLessAnExponentialKeepsItsDigits) {
  EXPECT_DOUBLE_EQ(value((1 - call(Op::exp, -5 * x)).id, {0, 1e-30}), 5e-30);
}

TEST_F(Calculus, DerivativesMatchDifferences) {
  const std::vector<Id> roots = model::random_expressions(graph, {x, y, p}, 300, 1, true);
  Evaluator values(graph, roots);
  const std::vector<double> exact =
      Evaluator(graph, differentiate(graph, roots, 1))(std::vector{0.0, 0.7, -1.3, 0.4});
  const std::vector<double> above = values(std::vector{0.0, 0.7 + 1e-6, -1.3, 0.4});
  const std::vector<double> below = values(std::vector{0.0, 0.7 - 1e-6, -1.3, 0.4});
  for (std::size_t i = 0; i < roots.size(); ++i)
    EXPECT_NEAR(exact[i], (above[i] - below[i]) / 2e-6, 1e-6 * (1 + std::abs(exact[i]))) << i;
}

TEST_F(Calculus, APopulationIsFactoredOutThroughSumsAndRatios) {
  const std::vector<double> at{0, 0.3, 2, 5};
  for (const Term rate : {x * (1 - x / p) - x * y / (1 + x), (1 - call(Op::exp, -5 * x)) * y,
                          select(t < p, x, x * x), min(x * p, x * y)}) {
    const std::optional<Id> per_head = factor_out(graph, rate.id, 1);
    ASSERT_TRUE(per_head);
    EXPECT_NEAR(0.3 * value(per_head.value_or(0), at), value(rate.id, at), 1e-14);
    EXPECT_TRUE(std::isfinite(value(per_head.value_or(0), {0, 0, 2, 5})));
  }
}

TEST_F(Calculus, ARateThatCanReachOrLeaveZeroHasNoFactor) {
  for (const Term rate : {x - p, call(Op::sqrt, x) * y, x * (p - y / x), x / call(Op::sqrt, x), x + y})
    EXPECT_FALSE(factor_out(graph, rate.id, 1));
}

TEST_F(Calculus, ComparisonsWithTheTimeAreSwitches) {
  const TimeUse use = time_use(x * (2 * t - p < 1));
  ASSERT_EQ(use.switches.size(), 1U);
  EXPECT_EQ(value(use.switches[0].time, {0, 0, 0, 5}), 3);
  EXPECT_FALSE(use.outside_switches || use.recurring);
  EXPECT_EQ(time_use(abs(t - p) < 1).switches.size(), 2U);
}

TEST_F(Calculus, ASeasonHasTwoRecurringSwitches) {
  const TimeUse use = time_use(call(Op::mod, t - 1, p) < 2);
  ASSERT_EQ(use.switches.size(), 2U);
  EXPECT_EQ(value(use.switches[0].time, {0, 0, 0, 5}), 1);
  EXPECT_EQ(value(use.switches[1].time, {0, 0, 0, 5}), 3);
  EXPECT_EQ(value(use.switches[1].period.value_or(0), {0, 0, 0, 5}), 5);
}

TEST_F(Calculus, OtherUsesOfTheTimeAreNoSwitches) {
  for (const Term rate : {t < x, t * t < p, call(Op::sin, t) < 0}) {
    const TimeUse use = time_use(rate);
    EXPECT_TRUE(use.switches.empty() && use.outside_switches);
  }
}

}  // namespace
}  // namespace ecosweep::model
