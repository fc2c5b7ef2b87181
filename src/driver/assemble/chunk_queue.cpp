#include "driver/assemble/chunk_queue.hpp"

#include <chrono>

namespace ecosweep::driver {

void ChunkQueue::send(const store::ChunkPlace& place, store::PackedChunk chunk) {
  // What dozens of threads pack while the leader packs one chunk.
  constexpr std::uint64_t kMostWaitingBytes = 32 << 20;
  // A leader that has failed drains no more, and tells nobody.
  constexpr std::chrono::milliseconds kStopCheck{20};
  std::unique_lock lock(mutex_);
  while (waiting_bytes_ > kMostWaitingBytes) {
    if (team_.should_stop()) return;
    changed_.wait_for(lock, kStopCheck);
  }
  waiting_bytes_ += chunk.bytes.size();
  waiting_.emplace_back(place, std::move(chunk));
  changed_.notify_all();
}

void ChunkQueue::drain() {
  std::unique_lock lock(mutex_);
  const auto chunks = std::exchange(waiting_, {});
  waiting_bytes_ = 0;
  lock.unlock();
  changed_.notify_all();
  for (const auto& [place, chunk] : chunks) writer_.write(place, chunk);
}

void ChunkQueue::drain_to_the_end() {
  while (true) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !waiting_.empty() || senders_ == 0; });
    if (waiting_.empty()) return;
    lock.unlock();
    drain();
  }
}

void ChunkQueue::count_senders(int change) {
  const std::scoped_lock lock(mutex_);
  senders_ += change;
  changed_.notify_all();
}

}  // namespace ecosweep::driver
