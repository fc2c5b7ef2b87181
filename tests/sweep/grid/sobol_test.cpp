#include "sweep/grid/sobol.hpp"

#include <cmath>
#include <set>

#include "sweep/support.hpp"

namespace ecosweep::sweep {
namespace {

constexpr std::size_t kCoordinates = 50;

TEST(Sobol, EveryBlockOfPointsHasOneInEachSliceOfEveryCoordinate) {
  for (const std::uint64_t seed : {0, 1, 99}) {
    const ScrambledSobol sobol(kCoordinates, seed, 0);
    for (const std::uint32_t first : {0U, 512U, 1U << 20, 1U << 29})
      for (std::size_t coordinate = 0; coordinate < kCoordinates; ++coordinate)
        for (const std::uint32_t count : {32, 512}) {
          std::vector<int> slices(count);
          for (std::uint32_t i = 0; i < count; ++i)
            ++slices.at(static_cast<std::size_t>(sobol(first + i, coordinate) * count));
          ASSERT_EQ(std::ranges::max(slices), 1) << first << " " << coordinate;
        }
  }
}

TEST(Sobol, TheFirstTwoCoordinatesFillEveryDyadicBox) {
  const ScrambledSobol sobol(2, 3, 1);
  for (int columns = 1; columns <= 256; columns *= 2) {
    std::set<std::pair<int, int>> boxes;
    for (std::uint32_t i = 0; i < 256; ++i) boxes.emplace(sobol(i, 0) * columns, sobol(i, 1) * 256 / columns);
    EXPECT_EQ(boxes.size(), 256);
  }
}

TEST(Sobol, NoPointLiesOnAnEndTheCentreOrADiagonal) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const ScrambledSobol sobol(kCoordinates, seed, 1);
    for (std::uint32_t i = 0; i < 64; ++i) {
      std::set<double> distances = {0, 0.5};
      for (std::size_t coordinate = 0; coordinate < kCoordinates; ++coordinate)
        distances.insert(std::abs(sobol(i, coordinate) - 0.5));
      ASSERT_EQ(distances.size(), kCoordinates + 2);
    }
  }
}

double largest_correlation(std::size_t coordinates, std::uint32_t points) {
  const ScrambledSobol sobol(coordinates, 0, 1);
  double largest = 0;
  for (std::size_t a = 0; a < coordinates; ++a)
    for (std::size_t b = 0; b < a; ++b) {
      double sum = 0;
      for (std::uint32_t i = 0; i < points; ++i) sum += (sobol(i, a) - 0.5) * (sobol(i, b) - 0.5);
      largest = std::max(largest, std::abs(12 * sum / points));
    }
  return largest;
}

// The manual recommends these numbers of samples.
TEST(Sobol, CoordinatesAreUncorrelatedGivenEnoughPoints) {
  EXPECT_LT(largest_correlation(5, 32), 0.25);
  EXPECT_LT(largest_correlation(10, 128), 0.15);
  EXPECT_LT(largest_correlation(kCoordinates, 1024), 0.15);
}

TEST(Sobol, IntegratesASmoothFunctionFarBetterThanRandomPoints) {
  constexpr std::uint32_t kPoints = 2048;
  const ScrambledSobol sobol(kCoordinates, 5, 0);
  double mean = 0;
  for (std::uint32_t i = 0; i < kPoints; ++i) {
    double product = 1;
    for (std::size_t d = 0; d < kCoordinates; ++d)
      product *= 1 + (sobol(i, d) - 0.5) / static_cast<double>(d + 1);
    mean += product / kPoints;
  }
  EXPECT_NEAR(mean, 1, 5e-4);  // Random points have a standard error of 8e-3.
}

}  // namespace
}  // namespace ecosweep::sweep
