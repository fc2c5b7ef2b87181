#include "ecosweep/sweep.hpp"

#include <exception>

#include "driver/open_sweep.hpp"
#include "driver/run.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep {

struct Sweep::Parts {
  sweep::Plan plan;
};

Sweep::Sweep(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

Sweep Sweep::from_file(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  return Sweep(std::make_shared<Parts>(Parts{driver::open_sweep(path, overrides)}));
}

Sweep Sweep::from_text(std::string_view text, const std::vector<std::string>& overrides) {
  return Sweep(std::make_shared<Parts>(Parts{sweep::load_text(text, overrides)}));
}

std::uint64_t Sweep::point_count() const { return parts_->plan.point_count(); }
std::uint64_t Sweep::start_count() const { return parts_->plan.start_count(); }
std::vector<std::string> Sweep::warnings() const { return parts_->plan.warnings; }

Result Sweep::run(const std::filesystem::path& output, const RunOptions& options) const {
  if (options.threads < 0) throw InputError("RunOptions::threads is negative. Give 0 to use every core.");
  std::atomic<bool> cancel = false;
  std::exception_ptr thrown;
  driver::RunOptions inner;
  inner.output = output;
  inner.threads = options.threads;
  inner.force = options.force;
  inner.cancel = &cancel;
  inner.on_progress = [&](const driver::Progress& progress) {
    try {
      if (options.on_progress && !thrown) options.on_progress(progress.done, progress.total);
    } catch (...) {  // The driver must stop its threads and sync its journal first.
      thrown = std::current_exception();
      cancel = true;
    }
  };
  driver::run(parts_->plan, inner);
  if (thrown) std::rethrow_exception(thrown);
  return Result(output);
}

}  // namespace ecosweep
