#include <bit>

#include "integrate/engines/engine.hpp"
#include "integrate/engines/flush_denormals.hpp"
#include "integrate/methods/step_kernel.hpp"

namespace ecosweep::integrate {
namespace {

// The lanes of one thread.
class Lanes {
 public:
  Lanes(const StepKernel& kernel, const Layout& layout, Workload& workload)
      : kernel_(kernel),
        layout_(layout),
        workload_(workload),
        count_(kernel.lanes()),
        storage_(kernel.slots() * count_ + kAlignment / sizeof(double)),
        trajectories_(count_) {
    void* first = storage_.data();
    std::size_t space = storage_.size() * sizeof(double);
    block_ = static_cast<double*>(std::align(kAlignment, space - kAlignment, first, space));
  }

  bool run(const std::atomic<bool>* cancel) {
    for (std::size_t lane = 0; lane < count_; ++lane) refill(lane);
    while (busy_ != 0) {
      const std::uint64_t ended = kernel_(block_) & busy_;
      for_each_lane(recording_, [&](std::size_t lane) {
        const double step = block_[Layout::last_step * count_ + lane];
        if (step > 0) trajectories_[lane]->record()->append(step, block_ + lane, count_);
      });
      if (ended == 0) continue;
      if (cancel != nullptr && cancel->load(std::memory_order_relaxed)) return false;
      for_each_lane(ended, [&](std::size_t lane) {
        double* segment = trajectories_[lane]->segment();
        for (std::size_t slot = 0; slot < layout_.changing; ++slot)
          segment[slot] = block_[slot * count_ + lane];
        refill(lane);
      });
    }
    return true;
  }

 private:
  static constexpr std::size_t kAlignment = 64;

  template <class Visit>
  static void for_each_lane(std::uint64_t lanes, Visit visit) {
    for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<std::size_t>(std::countr_zero(lanes)));
  }

  void refill(std::size_t lane) {
    const std::uint64_t bit = std::uint64_t{1} << lane;
    Trajectory*& trajectory = trajectories_[lane];
    recording_ &= ~bit;
    while (trajectory == nullptr || !trajectory->proceed()) {
      trajectory = workload_.next(lane);
      if (trajectory != nullptr) continue;
      busy_ &= ~bit;
      // An idle lane stands still at zero, where no library function is slow.
      for (std::size_t slot = 0; slot < layout_.count; ++slot) block_[slot * count_ + lane] = 0;
      return;
    }
    const double* segment = trajectory->segment();
    double* column = block_ + lane;
    for (std::size_t slot = 0, slots = layout_.count, stride = count_; slot < slots; ++slot)
      column[slot * stride] = segment[slot];
    busy_ |= bit;
    if (trajectory->record() != nullptr) recording_ |= bit;
  }

  const StepKernel& kernel_;
  const Layout& layout_;
  Workload& workload_;
  std::size_t count_;
  std::vector<double> storage_;
  double* block_;
  std::vector<Trajectory*> trajectories_;
  std::uint64_t busy_ = 0;
  std::uint64_t recording_ = 0;
};

class LaneEngine final : public Engine {
 public:
  LaneEngine(const System& system, const Layout& layout, const Method& method, jit::Shape shape)
      : layout_(layout), kernel_(system, layout, method, shape) {}

  [[nodiscard]] std::size_t lanes() const override { return kernel_.lanes(); }
  [[nodiscard]] std::size_t evaluations() const override { return kernel_.evaluations(); }

  bool run(Workload& workload, const std::atomic<bool>* cancel) const override {
    [[maybe_unused]] const FlushDenormals flush;
    return Lanes(kernel_, layout_, workload).run(cancel);
  }

 private:
  const Layout& layout_;
  StepKernel kernel_;
};

}  // namespace

std::unique_ptr<Engine> make_lane_engine(const System& system, const Layout& layout, const Method& method,
                                         jit::Shape shape) {
  return std::make_unique<LaneEngine>(system, layout, method, shape);
}

}  // namespace ecosweep::integrate
