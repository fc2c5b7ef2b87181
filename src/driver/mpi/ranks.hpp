#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace ecosweep::driver {

/// The processes that share one run, and messages between them. One thread at a time may call it.
class Ranks {
 public:
  struct Message {
    int sender = 0;
    int tag = 0;
    std::span<const std::uint8_t> bytes;  ///< They last until the next poll.
  };

  virtual ~Ranks() = default;
  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  virtual void send(int receiver, int tag, std::span<const std::uint8_t> bytes) = 0;
  /// Does not wait. The messages of one sender come in order.
  virtual std::optional<Message> poll() = 0;
};

/// Joins the processes of this launch of `mpirun` or `srun` that name the same output. Without a launcher it
/// returns nothing and touches no part of MPI. Throws `InputError` if the MPI module is needed but missing.
std::unique_ptr<Ranks> join_ranks(std::span<const char> output);

}  // namespace ecosweep::driver

/// The MPI module's one entry point. Ranks with equal `group` work together. The caller owns the result.
extern "C" ecosweep::driver::Ranks* ecosweep_start_mpi(int group);
