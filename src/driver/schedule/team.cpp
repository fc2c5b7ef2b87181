#include "driver/schedule/team.hpp"

#include <omp.h>

namespace ecosweep::driver {

Team::Team(int threads, const std::atomic<bool>* cancel)
    : threads_(threads > 0 ? threads : omp_get_max_threads()), cancel_(cancel) {}

void Team::run(const std::function<void(bool)>& work) {
#pragma omp parallel num_threads(threads_) default(none) shared(work)
  guard([&] { work(omp_get_thread_num() == 0); });
  throw_failure();
}

void Team::guard(const std::function<void()>& work) noexcept {
  try {
    work();
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
    stop();
  }
}

void Team::throw_failure() {
  const std::scoped_lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
}

bool Team::should_stop() {
  if (cancel_ != nullptr && *cancel_) stop();
  return stopped_;
}

}  // namespace ecosweep::driver
