#include "numerics/conserved.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace ecosweep::numerics {
namespace {

using Rows = std::vector<std::vector<double>>;
using testing::ElementsAre;

// The rates of some species under reactions of random speeds. Each reaction gives its change of each species.
Samples reacting(const Rows& reactions) {
  std::mt19937 random(1);
  const std::size_t n = reactions[0].size();
  Samples samples{n, {}};
  for (std::size_t k = 0; k < n + 4; ++k) {
    std::vector<double> row(2 * n);
    for (const std::vector<double>& changes : reactions) {
      const double speed = std::pow(100, std::ldexp(static_cast<double>(random()), -32));
      for (std::size_t i = 0; i < n; ++i) {
        row[i] += speed * changes[i];
        row[n + i] += speed * std::abs(changes[i]);
      }
    }
    samples.rows.insert(samples.rows.end(), row.begin(), row.end());
  }
  return samples;
}

TEST(CancellingSums, AreThoseThatPeopleWrite) {
  EXPECT_EQ(cancelling_sums(reacting({{-1, 1, 0}, {0, -1, 1}})), (Rows{{1, 1, 1}}));
  EXPECT_EQ(cancelling_sums(reacting({{-1, 0.4, 0}, {0, 0, 1}})), (Rows{{1, 2.5, 0}}));
  EXPECT_EQ(cancelling_sums(reacting({{1, 0, 1}, {0, -1, -1}})), (Rows{{1, 1, -1}}));
  // An enzyme, its substrate, their complex and the product.
  EXPECT_EQ(cancelling_sums(reacting({{-1, -1, 1, 0}, {1, 0, -1, 1}})), (Rows{{1, 0, 1, 0}, {0, 1, 1, 1}}));
}

TEST(CancellingSums, DoNotDependOnUnits) {
  const Rows sums = cancelling_sums(reacting({{-1, 3e-20, 0}, {0, -1e-20, 1e15}}));
  ASSERT_EQ(sums.size(), 1);
  EXPECT_NEAR(sums[0][1] * 3e-20, 1, 1e-12);
  EXPECT_NEAR(sums[0][2] * 3e15, 1, 1e-12);
}

TEST(CancellingSums, AreSpoiltByASmallLeak) {
  const Samples samples = reacting({{-1, 1}, {0, -1e-10}});
  EXPECT_THAT(cancelling_sums(samples), ElementsAre());
  EXPECT_FALSE(cancels(samples, std::vector{1.0, 1.0}));
}

}  // namespace
}  // namespace ecosweep::numerics
