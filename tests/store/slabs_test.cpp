#include "store/slabs.hpp"

#include <gtest/gtest.h>

#include <random>

namespace ecosweep::store {
namespace {

TEST(Slabs, CoverAnArrayInOrderWithinTheirBound) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    std::vector<std::uint64_t> sizes(random() % 5);
    std::uint64_t cells = 1;
    for (std::uint64_t& size : sizes) cells *= size = 1 + random() % 9;
    const std::uint64_t most = 1 + random() % 100;
    const Slabs slabs(sizes, most);
    std::uint64_t next = 0;
    for (std::uint64_t slab = 0; slab < slabs.count(); ++slab) {
      ASSERT_EQ(slabs.cells(slab).first, next);
      ASSERT_LE(slabs.cells(slab).count, most);
      next = slabs.cells(slab).end();
    }
    EXPECT_EQ(next, cells);
  }
}

TEST(Slabs, AreEvenSoThatLittleIsPadding) {
  EXPECT_EQ(Slabs({3, 101, 10}, 1000).shape(), (std::vector<std::uint64_t>{1, 51, 10}));
}

}  // namespace
}  // namespace ecosweep::store
