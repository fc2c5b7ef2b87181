// Reads a journal by point and by trajectory, as if the sweep had never been cut into tiles.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "driver/schedule/team.hpp"
#include "driver/schedule/tiling.hpp"
#include "store/journal/journal.hpp"

namespace ecosweep::driver {

/// Threads may share it, each with a `buffer` of its own. What belongs to a missing tile is left as it was.
class FinishedTiles {
 public:
  /// Joins the attractors of each point that spans several tiles, unless the team is stopped.
  FinishedTiles(const sweep::Plan& plan, const store::Journal& journal, Team& team);

  [[nodiscard]] std::uint64_t most_attractors() const { return most_attractors_; }
  [[nodiscard]] bool has_any(store::Range trajectories) const;

  /// `whole` is false for a point some of whose tiles are in other shards.
  using PointVisitor = std::function<void(std::uint64_t point, const store::PointEnds& ends, bool whole)>;
  void visit(store::Range points, std::vector<std::uint8_t>& buffer, const PointVisitor& visitor) const;

  void read_labels(store::Range trajectories, std::vector<std::uint8_t>& buffer,
                   std::span<std::int8_t> outcome, std::span<std::int32_t> basin) const;
  /// For a column that has the same number of bytes for every trajectory. The columns before it in its
  /// section have `earlier_bytes` for each.
  void read_numbers(store::Range trajectories, store::Section section, std::uint64_t earlier_bytes,
                    std::span<std::uint8_t> bytes) const;

 private:
  struct JoinedPoint {
    std::vector<result::Attractor> attractors;
    std::uint64_t undecided = 0;
    std::uint64_t failed = 0;
    std::uint64_t tiles = 0;
  };

  /// The trajectories that a finished tile has in common with a range.
  struct Overlap {
    std::uint64_t tile;
    std::uint64_t first_in_tile;
    std::uint64_t first_in_range;
    std::uint64_t count;
  };

  [[nodiscard]] std::vector<Overlap> overlaps(store::Range trajectories) const;
  void join(std::uint64_t point, std::vector<std::uint8_t>& buffer);

  Tiling tiling_;
  const store::Journal& journal_;
  std::uint64_t start_count_;
  std::size_t state_count_;
  std::uint64_t most_attractors_;
  std::vector<JoinedPoint> joined_;               ///< Empty if tiles hold whole points.
  std::vector<std::vector<std::int32_t>> slots_;  ///< By tile: where its attractors are among its point's.
};

}  // namespace ecosweep::driver
