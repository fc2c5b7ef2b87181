#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>

namespace ecosweep::driver {

/// The threads of one run. The first of them to throw stops the rest.
class Team {
 public:
  /// With 0 threads, as many as OpenMP would use. `cancel` may be null.
  Team(int threads, const std::atomic<bool>* cancel);

  /// Calls `work` on every thread, and then throws what the first of them threw. `leader` is true on the
  /// calling thread.
  void run(const std::function<void(bool leader)>& work);

  /// Calls `work`, on any thread, and keeps what it throws for `throw_failure`.
  void guard(const std::function<void()>& work) noexcept;
  void throw_failure();

  void stop() { stopped_ = true; }
  /// Also raises `flag()`, if the user has cancelled.
  [[nodiscard]] bool should_stop();
  [[nodiscard]] const std::atomic<bool>& flag() const { return stopped_; }

 private:
  int threads_;
  const std::atomic<bool>* cancel_;
  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  std::exception_ptr failure_;
};

}  // namespace ecosweep::driver
