#include "jit/program.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "model/graph/evaluator.hpp"
#include "model/random_expression.hpp"

namespace ecosweep::jit {
namespace {

using model::Term;

struct alignas(64) Block {
  std::array<double, 4096> values{};
};

class AtEveryWidth : public ::testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    if (GetParam() > widest_vector()) GTEST_SKIP() << "this processor has no such vectors";
  }
  std::uint64_t run(const std::vector<const Routine*>& routines) {
    return Program(routines, shape)[0](in.values.data(), nullptr, out.values.data());
  }

  Shape shape{GetParam(), GetParam() == 1 ? 1 : 2};
  std::size_t lanes = shape.lanes();
  Routine routine{false};
  Block in, out;
};

TEST_P(AtEveryWidth, RandomExpressionsMatchTheEvaluator) {
  constexpr std::size_t kCount = 200;
  const std::vector<Term> inputs{routine.load({0, 0}), routine.load({0, 1}), routine.load({0, 2})};
  const auto roots =
      model::random_expressions(routine.graph(), inputs, kCount, static_cast<unsigned>(GetParam()), false);
  for (std::size_t i = 0; i < kCount; ++i) routine.store({2, i}, {&routine.graph(), roots[i]});
  for (std::size_t k = 0; k < 3 * lanes; ++k) in.values[k] = 2 * std::sin(static_cast<double>(k * k + 1));
  run({&routine});
  model::Evaluator evaluator(routine.graph(), roots);
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const auto expected =
        evaluator(std::vector{in.values[lane], in.values[lanes + lane], in.values[2 * lanes + lane]});
    for (std::size_t i = 0; i < kCount; ++i)
      EXPECT_NEAR(out.values[i * lanes + lane], expected[i], 1e-12 * (1 + std::abs(expected[i]))) << i;
  }
}

TEST_P(AtEveryWidth, TheExponentialIsRightOverItsWholeRange) {
  std::vector<double> arguments{-HUGE_VAL, -1e18, -800, 0, 800, 1e18, HUGE_VAL, std::nan("")};
  for (int k = 0; k < 100; ++k) arguments.push_back(700 * std::sin(k * k + 1) * (k % 2 == 0 ? 1 : 1e-3));
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    in.values[i * lanes] = arguments[i];
    routine.store({2, i}, call(model::Op::exp, routine.load({0, i})));
  }
  run({&routine});
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (std::isnan(arguments[i])) {
      EXPECT_TRUE(std::isnan(out.values[i * lanes]));
    } else {
      EXPECT_DOUBLE_EQ(out.values[i * lanes], std::exp(arguments[i])) << arguments[i];
    }
  }
}

TEST_P(AtEveryWidth, RoughPowersAreWithinATenth) {
  constexpr std::size_t kCount = 60;
  for (std::size_t i = 0; i < kCount; ++i) {
    in.values[i * lanes] = std::exp(40 * std::sin(static_cast<double>(i * i)));
    routine.store({2, i}, routine.rough_power(routine.load({0, i}), i % 2 == 0 ? -1 : -0.1));
  }
  run({&routine});
  for (std::size_t i = 0; i < kCount; ++i)
    EXPECT_NEAR(out.values[i * lanes] / std::pow(in.values[i * lanes], i % 2 == 0 ? -1 : -0.1), 1, 0.1);
}

TEST_P(AtEveryWidth, LoadsSeeTheirOwnMomentAndLanesReport) {
  Routine doubling(false);
  doubling.store({2, 0}, 2 * doubling.load({2, 0}));
  const Term before = routine.load({2, 0});
  routine.call(doubling);
  const Term after = routine.load({2, 0});
  routine.store({2, 0}, routine.number(-1));
  routine.store({2, 1}, before + after);
  routine.report(1 < after);
  out.values[lanes - 1] = 5;
  EXPECT_EQ(run({&routine, &doubling}), std::uint64_t{1} << (lanes - 1));
  EXPECT_EQ(out.values[2 * lanes - 1], 15);
}

INSTANTIATE_TEST_SUITE_P(Program, AtEveryWidth, ::testing::Values(1, 2, 4, 8));

}  // namespace
}  // namespace ecosweep::jit
