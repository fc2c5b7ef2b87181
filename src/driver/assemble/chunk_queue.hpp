#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <utility>
#include <vector>

#include "driver/schedule/team.hpp"
#include "store/hdf5/result_writer.hpp"

namespace ecosweep::driver {

/// Brings the chunks that all threads pack to the team's leader, the one thread that calls HDF5.
class ChunkQueue {
 public:
  ChunkQueue(store::ResultWriter& writer, Team& team) : writer_(writer), team_(team) {}

  /// Held by a thread other than the leader for as long as it may send.
  class Sender {
   public:
    explicit Sender(ChunkQueue& queue) : queue_(queue) { queue_.count_senders(1); }
    Sender(const Sender&) = delete;
    Sender& operator=(const Sender&) = delete;
    ~Sender() { queue_.count_senders(-1); }

   private:
    ChunkQueue& queue_;
  };

  /// Waits while the disk is behind, so that memory stays bounded.
  void send(const store::ChunkPlace& place, store::PackedChunk chunk);

  /// For the leader: writes what has been sent so far.
  void drain();
  /// For the leader: writes until no sender is left.
  void drain_to_the_end();

 private:
  void count_senders(int change);

  store::ResultWriter& writer_;
  Team& team_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::pair<store::ChunkPlace, store::PackedChunk>> waiting_;
  std::uint64_t waiting_bytes_ = 0;
  int senders_ = 0;
};

}  // namespace ecosweep::driver
