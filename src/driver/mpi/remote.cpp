#include "driver/mpi/remote.hpp"

#include <fmt/core.h>

#include <chrono>
#include <thread>

namespace ecosweep::driver {
namespace {

enum Tag : std::uint8_t { kGreeting, kTrade, kNextTile, kFinished, kInterrupted, kFailed };

// A blocking receive would spin on a core that could be solving. A tile takes some milliseconds at least.
constexpr std::chrono::microseconds kPollInterval{200};

Ranks::Message wait_for_message(Ranks& ranks) {
  while (true) {
    if (const std::optional<Ranks::Message> message = ranks.poll()) return *message;
    std::this_thread::sleep_for(kPollInterval);
  }
}

std::uint32_t fingerprint_of(const store::JournalHeader& run) {
  return store::checksum(store::encode_journal_header(run));
}

}  // namespace

RemoteQueue::RemoteQueue(Ranks& ranks, const store::JournalHeader& run) : ranks_(ranks) {
  const std::uint32_t fingerprint = fingerprint_of(run);
  ranks_.send(0, kGreeting, store::bytes_of(std::span(&fingerprint, 1)));
}

std::optional<std::uint64_t> RemoteQueue::trade(store::Bytes record) {
  const std::scoped_lock lock(mutex_);
  ranks_.send(0, kTrade, record);
  const store::Bytes reply = wait_for_message(ranks_).bytes;
  if (reply.empty()) return std::nullopt;
  return store::ByteReader(reply).take<std::uint64_t>();
}

void RemoteQueue::leave(bool interrupted) { ranks_.send(0, interrupted ? kInterrupted : kFinished, {}); }

void RemoteQueue::fail(const std::string& cause) { ranks_.send(0, kFailed, store::bytes_of<char>(cause)); }

Coordinator::Coordinator(Ranks* ranks, const store::JournalHeader& run)
    : ranks_(ranks),
      fingerprint_(fingerprint_of(run)),
      assistants_(ranks != nullptr ? ranks->size() - 1 : 0) {}

Coordinator::~Coordinator() {
  Team unheeded(1, nullptr);
  serve(nullptr, unheeded);
}

void Coordinator::serve(TileQueue* queue, Team& team) {
  while (has_assistants()) team.guard([&] { answer(wait_for_message(*ranks_), queue, team); });
}

void Coordinator::answer(const Ranks::Message& message, TileQueue* queue, Team& team) {
  if (message.tag == kGreeting) {
    if (store::ByteReader(message.bytes).take<std::uint32_t>() == fingerprint_) return;
    has_stranger_ = true;
    throw InputError(
        fmt::format("rank {} has another sweep, engine or version than rank 0. Give every rank the same "
                    "command and files",
                    message.sender));
  }
  if (message.tag == kTrade) {
    std::optional<std::uint64_t> next;
    if (queue != nullptr && !has_stranger_) team.guard([&] { next = queue->trade(message.bytes); });
    const bool goes_on = next && !team.should_stop();
    ranks_->send(message.sender, kNextTile,
                 goes_on ? store::bytes_of<std::uint64_t>({&*next, 1}) : store::Bytes());
    return;
  }
  --assistants_;
  if (message.tag == kInterrupted) team.stop();
  if (message.tag == kFailed) {
    throw RunError(
        fmt::format("rank {}: {}", message.sender, std::string(message.bytes.begin(), message.bytes.end())));
  }
}

}  // namespace ecosweep::driver
