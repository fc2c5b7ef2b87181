#include "driver/schedule/tiling.hpp"

#include <gtest/gtest.h>

#include "driver/synthetic_run.hpp"

namespace ecosweep::driver {
namespace {

TEST(Tiling, CoversEveryTrajectoryOnceInOrder) {
  for (const std::uint64_t points : {1, 2, 7, 100, 4097}) {
    for (const std::uint64_t starts : {1, 3, 255, 511, 512, 1000, 40'001}) {
      const Tiling tiling(synthetic_plan(points, 1, starts));
      std::uint64_t next = 0;
      for (std::uint64_t number = 0; number < tiling.count(); ++number) {
        const store::Range held = tiling.trajectories(number);
        ASSERT_EQ(held.first, next);
        ASSERT_TRUE(tiling.tile(number).point_count == 1 || tiling.tile(number).start_count == starts);
        ASSERT_EQ(tiling.tiles_holding(held).first, number);
        ASSERT_EQ(tiling.tiles_holding(held).count, 1);
        next = held.end();
      }
      EXPECT_EQ(next, points * starts);
      std::uint64_t dealt = 0;
      for (std::uint32_t index = 1; index <= 5; ++index) dealt += tiling.trajectories_in({index, 5});
      EXPECT_EQ(dealt, next);
    }
  }
}

TEST(Tiling, SuitsItsTilesToTheSweep) {
  EXPECT_EQ(Tiling(synthetic_plan(512, 512, 16)).trajectories(0).count, 16'384);
  EXPECT_EQ(Tiling(synthetic_plan(64, 64, 32)).count(), 64);
  EXPECT_EQ(Tiling(synthetic_plan(8, 8, 16)).trajectories(0).count, 256);
  EXPECT_EQ(Tiling(synthetic_plan(1, 1, 1'000'000)).tiles_per_point(), 64);
  EXPECT_LE(Tiling(synthetic_plan(100'000, 100'000, 100)).count(), 1 << 21);
}

}  // namespace
}  // namespace ecosweep::driver
