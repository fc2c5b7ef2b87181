// Rank 0 keeps the journal and the queue. The threads of the other ranks trade with it by message, so they
// need not see its disk.
#pragma once

#include <mutex>
#include <string>

#include "driver/mpi/ranks.hpp"
#include "driver/schedule/team.hpp"
#include "driver/schedule/tile_queue.hpp"

namespace ecosweep::driver {

/// Rank 0's queue, as another rank sees it.
class RemoteQueue final : public TileQueue {
 public:
  RemoteQueue(Ranks& ranks, const store::JournalHeader& run);

  std::optional<std::uint64_t> trade(store::Bytes record) override;

  /// Call exactly one of these, after the last trade.
  void leave(bool interrupted);
  void fail(const std::string& cause);

 private:
  Ranks& ranks_;
  std::mutex mutex_;
};

/// Rank 0's side.
class Coordinator {
 public:
  /// `ranks` may be null.
  Coordinator(Ranks* ranks, const store::JournalHeader& run);
  Coordinator(const Coordinator&) = delete;
  Coordinator& operator=(const Coordinator&) = delete;
  /// Sends away the ranks that still wait, as when the output was refused.
  ~Coordinator();

  [[nodiscard]] bool has_assistants() const { return assistants_ > 0; }

  /// Answers the other ranks until all have left. One that fails or is interrupted stops the team.
  void serve(TileQueue* queue, Team& team);

 private:
  void answer(const Ranks::Message& message, TileQueue* queue, Team& team);

  Ranks* ranks_;
  std::uint32_t fingerprint_;
  int assistants_;
  bool has_stranger_ = false;
};

}  // namespace ecosweep::driver
