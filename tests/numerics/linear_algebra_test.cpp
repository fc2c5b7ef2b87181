#include "numerics/linear_algebra.hpp"

#include <gmock/gmock.h>

#include <random>

#include "numerics/dense.hpp"
#include "numerics/lu.hpp"

namespace ecosweep::numerics {
namespace {

Matrix random_matrix(std::size_t n, double diagonal = 0) {
  std::mt19937 random(n);
  Matrix a(n);
  for (std::size_t k = 0; k < n * n; ++k)
    a.data()[k] = std::ldexp(static_cast<double>(random()), -31) - 1 + (k % (n + 1) == 0 ? diagonal : 0);
  return a;
}

Values times(const Matrix& a, const Values& x) {
  Values image(a.size());
  for (std::size_t k = 0; k < a.size() * a.size(); ++k) image[k % a.size()] += a.data()[k] * x[k / a.size()];
  return image;
}

// Closed forms, the stack, the heap, and Eigen's blocked code.
class EverySize : public testing::TestWithParam<std::size_t> {
 protected:
  const std::size_t n = GetParam();
};

TEST_P(EverySize, LuSolves) {
  const Matrix a = random_matrix(n);
  Values x = times(a, Values(n, 1));
  Lu lu;
  ASSERT_NE(lu.factor(a.data(), n), 0);
  lu.solve(x.data());
  for (const double entry : x) EXPECT_NEAR(entry, 1, 1e-11);
  EXPECT_EQ(lu.factor(Matrix(n).data(), n), 0);
}

TEST_P(EverySize, EigenvaluesGiveTheTraceAndTheDeterminantInAnyUnits) {
  Matrix a = random_matrix(n);
  const auto size = static_cast<dense::Index>(n);
  const double determinant = dense::determinant(Eigen::Map<const dense::Matrix>(a.data(), size, size));
  std::complex<double> sum = 0;
  std::complex<double> product = 1;
  for (std::size_t i = 0; i < n; ++i) {
    sum -= a(i, i);
    for (std::size_t j = 0; j < n; ++j)
      a(i, j) *= std::pow(1e9, static_cast<double>(i % 3) - static_cast<double>(j % 3));
  }
  const Spectrum spectrum = eigenvalues(a);
  ASSERT_EQ(spectrum.size(), n);
  for (const std::complex<double> value : spectrum) {
    sum += value;
    product *= value;
  }
  EXPECT_LT(std::abs(sum), 1e-12);
  EXPECT_LT(std::abs(product / determinant - 1.0), 1e-11);
}

TEST_P(EverySize, TheLyapunovNormShrinksAsFastAsItSays) {
  const Matrix a = random_matrix(n, -1 - std::sqrt(static_cast<double>(n)));
  const std::optional<LyapunovNorm> norm = lyapunov_norm(a);
  ASSERT_TRUE(norm);
  const Matrix directions = random_matrix(n);
  for (std::size_t k = 0; k < n; ++k) {
    const Values d(directions.column(k), directions.column(k + 1));
    const Values image = times(norm->upper, d);
    const Values change = times(norm->upper, times(a, d));
    double slack = 0;
    for (std::size_t i = 0; i < n; ++i) slack += image[i] * (change[i] + norm->decay * image[i]);
    EXPECT_LE(slack, 1e-12);
  }
  EXPECT_GT(norm->decay, 0.05);
  EXPECT_FALSE(lyapunov_norm(random_matrix(n, 2)));
}

TEST_P(EverySize, TheNullDirectionGoesToZero) {
  Matrix a = random_matrix(n);
  const Values sums = times(a, Values(n, 1));
  for (std::size_t i = 0; i < n; ++i) a(i, i) -= sums[i];
  for (const double entry : null_direction(a)) EXPECT_NEAR(std::abs(entry), 1, 1e-10);
}

INSTANTIATE_TEST_SUITE_P(Sizes, EverySize, testing::Values(1, 2, 3, 4, 5, 14));

TEST(Eigenvalues, OfAChainAreExact) {
  Matrix chain(4);
  for (std::size_t i = 0; i < 4; ++i) chain(i, i) = -0.1;
  chain(2, 0) = chain(1, 2) = chain(3, 1) = 7;
  for (const std::complex<double> value : eigenvalues(chain)) EXPECT_EQ(value, -0.1);
  chain(0, 0) = INFINITY;
  EXPECT_TRUE(std::isnan(eigenvalues(chain)[0].real()));
}

TEST(Dense, ASingularSystemGetsItsShortestSolution) {
  const dense::Solution solution = dense::solve(dense::Matrix::Ones(2, 2), dense::Vector::Constant(2, 4));
  EXPECT_FALSE(solution.unique);
  EXPECT_NEAR(solution.x[0], 2, 1e-14);
  EXPECT_NEAR(solution.x[1], 2, 1e-14);
}

}  // namespace
}  // namespace ecosweep::numerics
