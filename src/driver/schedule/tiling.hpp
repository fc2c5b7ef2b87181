#pragma once

#include <cstdint>

#include "result/tile.hpp"
#include "store/identity.hpp"
#include "store/slabs.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::driver {

/// Cuts a sweep into tiles. Values depend on the cuts, so the cuts depend on the plan alone.
///
/// A tile holds either whole points or a part of one. Either way its trajectories, numbered
/// `point * start_count + start`, are consecutive.
class Tiling {
 public:
  explicit Tiling(const sweep::Plan& plan);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] std::uint64_t tiles_per_point() const { return tiles_per_point_; }
  [[nodiscard]] bool splits_points() const { return tiles_per_point_ > 1; }

  [[nodiscard]] result::Tile tile(std::uint64_t number) const;
  [[nodiscard]] store::Range trajectories(std::uint64_t number) const;
  /// The tiles that hold some of these trajectories.
  [[nodiscard]] store::Range tiles_holding(store::Range trajectories) const;

  /// Tiles are dealt to shards in turn, so that each gets its share of a map's costly regions.
  [[nodiscard]] std::uint64_t count_in(store::Shard shard) const;
  [[nodiscard]] static std::uint64_t number_in(store::Shard shard, std::uint64_t position) {
    return position * shard.count + shard.index - 1;
  }
  [[nodiscard]] std::uint64_t trajectories_in(store::Shard shard) const;

 private:
  std::uint64_t points_;
  std::uint64_t starts_;
  std::uint64_t points_per_tile_ = 1;
  std::uint64_t starts_per_tile_;
  std::uint64_t tiles_per_point_ = 1;
  std::uint64_t count_;
};

}  // namespace ecosweep::driver
