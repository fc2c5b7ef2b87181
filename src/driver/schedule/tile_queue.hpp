#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include "driver/schedule/tiling.hpp"
#include "store/journal/journal.hpp"

namespace ecosweep::driver {

/// Where threads get their work, one tile at a time, so that none waits while tiles remain.
class TileQueue {
 public:
  virtual ~TileQueue() = default;
  /// Hands in the record of a finished tile, or no bytes, and takes the next tile if there is one.
  virtual std::optional<std::uint64_t> trade(store::Bytes record) = 0;
};

/// Gives out the tiles of a shard that its journal lacks.
class JournalQueue final : public TileQueue {
 public:
  JournalQueue(const Tiling& tiling, store::Journal& journal)
      : journal_(journal), shard_(journal.header().identity.shard), count_(tiling.count_in(shard_)) {}

  std::optional<std::uint64_t> trade(store::Bytes record) override {
    if (!record.empty()) journal_.append(record);
    for (std::uint64_t position = next_++; position < count_; position = next_++) {
      const std::uint64_t tile = Tiling::number_in(shard_, position);
      if (!journal_.has(tile)) return tile;
    }
    return std::nullopt;
  }

 private:
  store::Journal& journal_;
  store::Shard shard_;
  std::uint64_t count_;
  std::atomic<std::uint64_t> next_ = 0;
};

}  // namespace ecosweep::driver
