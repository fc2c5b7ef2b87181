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

TEST_P(AtEveryWidth, ShortSeriesGiveSinesAndCosines) {
  constexpr std::size_t kCount = 60;
  routine.allow_short_series();
  for (std::size_t i = 0; i < kCount; ++i) {
    in.values[i * lanes] = std::sin(static_cast<double>(i * i)) * (i < 40 ? 10 : 1e5);
    routine.store({2, i}, call(i % 2 == 0 ? model::Op::sin : model::Op::cos, routine.load({0, i})));
  }
  run({&routine});
  for (std::size_t i = 0; i < kCount; ++i)
    EXPECT_NEAR(out.values[i * lanes],
                i % 2 == 0 ? std::sin(in.values[i * lanes]) : std::cos(in.values[i * lanes]), 1e-10);
}

TEST_P(AtEveryWidth, AMatrixProductFillsItsRows) {
  constexpr std::size_t kRows = 17, kColumns = 9, kFirstRow = 20;
  Routine::Matrix matrix(kRows, std::vector<double>(kColumns));
  for (std::size_t k = 0; k < kRows * kColumns; ++k)
    matrix[k / kColumns][k % kColumns] = static_cast<double>(k * k % 11);
  for (std::size_t k = 0; k < kColumns * lanes; ++k) in.values[k] = static_cast<double>(k);
  routine.multiply(matrix, {0, 0}, {2, kFirstRow});
  run({&routine});
  for (std::size_t k = 0; k < kRows * lanes; ++k) {
    double sum = 0;
    for (std::size_t column = 0; column < kColumns; ++column)
      sum += matrix[k / lanes][column] * in.values[column * lanes + k % lanes];
    EXPECT_EQ(out.values[kFirstRow * lanes + k], sum) << k;
  }
  EXPECT_EQ(out.values[(kFirstRow + kRows + Routine::kSpareRows) * lanes], 0);
}

TEST_P(AtEveryWidth, SinglePrecisionHasEveryOperation) {
  if (GetParam() == 1) GTEST_SKIP() << "scalar code has doubles only";
  shape.is_single = true;
  lanes = shape.lanes();
  routine.allow_short_series();
  const Term x = routine.load({0, 0}), y = routine.load({0, 1});
  std::vector<model::Id> roots;
  for (const model::Operation& row : model::operations()) {
    if (row.operands == 0) continue;
    roots.push_back(
        routine.graph().apply(row.op, x.id, row.operands > 1 ? y.id : 0, row.operands > 2 ? x.id : 0));
    routine.store({2, roots.size()}, {&routine.graph(), roots.back()});
  }
  routine.store({2, 0}, routine.rough_power(x, -0.1) * routine.rough_power(y, -1));
  alignas(64) std::array<float, 2048> from{}, to{};
  for (std::size_t k = 0; k < 2 * lanes; ++k)
    from[k] = static_cast<float>(0.5 + 0.4 * std::sin(static_cast<double>(k * k)));
  Program(std::vector<const Routine*>{&routine}, shape)[0](from.data(), nullptr, to.data());
  model::Evaluator evaluator(routine.graph(), roots);
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const std::vector<double> expected = evaluator(std::vector<double>{from[lane], from[lanes + lane]});
    for (std::size_t i = 0; i < roots.size(); ++i)
      EXPECT_NEAR(to[(i + 1) * lanes + lane], expected[i], 1e-5) << i;
    EXPECT_NEAR(to[lane] * std::pow(from[lane], 0.1) * from[lanes + lane], 1, 0.2);
  }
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
