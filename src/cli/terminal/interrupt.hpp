#pragma once

#include <atomic>

namespace ecosweep::cli {

/// While one exists, Ctrl-C or SIGTERM raises a flag, and a second ends the process at once. A limit on the
/// size of files fails the write instead of killing the process.
class InterruptWatch {
 public:
  InterruptWatch();
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  ~InterruptWatch();

  [[nodiscard]] static const std::atomic<bool>& flag();
  /// That of SIGTERM if it was another rank that got the signal.
  [[nodiscard]] static int exit_status();
};

}  // namespace ecosweep::cli
