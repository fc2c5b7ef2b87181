#include "integrate/pools/pool.hpp"

#include <bit>
#include <deque>

#include "integrate/pools/trial_step.hpp"

namespace ecosweep::integrate {
namespace {

// With doubles, a job is handled where it stands in its lane, so a stop copies nothing.
template <class Number>
class PoolOf final : public Pool {
 public:
  PoolOf(const System& system, const Slots& slots, const PoolKernel& kernel)
      : Pool(kernel.lanes()),
        kernel_(kernel),
        slots_(slots),
        stride_(kernel.lanes()),
        carried_(kernel.kind().is_orbit ? slots.of_orbit : slots.of_path),
        first_zone_(slots.scratch + LaneCode::scratch_size(system.size())),
        zone_size_(system.size() * (system.size() + 3) / 2),
        lanes_(stride_),
        copy_(slots.coefficients) {
    constexpr std::size_t kAlignment = 64;
    const std::size_t zones = kernel.kind().is_orbit ? 0 : Surroundings::kMostZones;
    storage_.resize((first_zone_ + zones * zone_size_) * stride_ + kAlignment / sizeof(Number));
    void* first = storage_.data();
    std::size_t space = storage_.size() * sizeof(Number);
    block_ = static_cast<Number*>(std::align(kAlignment, space - kAlignment, first, space));
  }

  void submit(Job& job) override {
    ++jobs_;
    const auto lane = static_cast<std::size_t>(std::countr_one(busy_));
    if (lane < stride_) return enter(lane, job);
    queue_.push_back(&job);
  }

  void advance() override {
    std::array<std::uint64_t, Surroundings::kMostZones> inside;
    std::size_t zones = 0;
    const std::uint64_t before = calls_;
    std::uint64_t stopped = 0;
    while (stopped == 0) {
      stopped = kernel_.step(block_);
      ++calls_;
      // A test at every step would cost more than the half step that it saves.
      zones = calls_ % 2 == 0 ? zones_ : 0;
      for (std::size_t zone = 0; zone < zones; ++zone) {
        inside[zone] =
            kernel_.inside(block_ + (first_zone_ + zone * zone_size_) * stride_, block_) & has_zone_[zone];
        stopped |= inside[zone];
      }
      stopped &= busy_;
    }
    steps_ += (calls_ - before) * static_cast<std::uint64_t>(std::min(jobs_, lane_count_));

    for (; stopped != 0; stopped &= stopped - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(stopped));
      int zone = Job::kNoZone;
      for (std::size_t k = 0; k < zones; ++k)
        zone = (inside[k] >> lane & 1U) != 0 ? static_cast<int>(k) : zone;
      if (attend(lane, zone)) {
        if (lanes_[lane].version != lanes_[lane].job->surroundings->version) load_surroundings(lane);
        continue;
      }
      --jobs_;
      busy_ &= ~(std::uint64_t{1} << lane);
      if (queue_.empty()) continue;
      enter(lane, *queue_.front());
      queue_.pop_front();
    }
  }

 private:
  struct Lane {
    Job* job = nullptr;
    std::uint64_t version = 0, since = 0;
  };

  void write(std::size_t lane, std::size_t first, const double* from, std::size_t count) {
    const std::size_t stride = stride_;
    Number* to = block_ + first * stride + lane;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < count; ++k) to[k * stride] = static_cast<Number>(from[k]);
  }
  void read(std::size_t lane, std::size_t first, std::size_t end) {
    const std::size_t stride = stride_;
    double* to = copy_.data();
#pragma GCC unroll 4
    for (std::size_t slot = first; slot < end; ++slot) to[slot] = block_[slot * stride + lane];
  }

  bool attend(std::size_t lane, int zone) {
    Job& job = *lanes_[lane].job;
    const std::uint64_t steps = calls_ - std::exchange(lanes_[lane].since, calls_);
    if constexpr (std::is_same_v<Number, double>) {
      return job.attend(Row(block_ + lane, stride_), zone, steps);
    } else {
      read(lane, 0, zone == Job::kNoZone ? carried_ : slots_.slope);
      if (zone == Job::kNoZone) read(lane, slots_.event, slots_.coefficients);
      if (!job.attend(Row(copy_.data()), zone, steps)) return false;
      write(lane, 0, copy_.data(), carried_);
      return true;
    }
  }

  void enter(std::size_t lane, Job& job) {
    write(lane, 0, job.waiting_row.data(), carried_);
    lanes_[lane].job = &job;
    lanes_[lane].since = calls_;
    busy_ |= std::uint64_t{1} << lane;
    if (lanes_[lane].version != job.surroundings->version) load_surroundings(lane);
  }

  void load_surroundings(std::size_t lane) {
    const Surroundings& surroundings = *lanes_[lane].job->surroundings;
    lanes_[lane].version = surroundings.version;
    write(lane, slots_.coefficients, surroundings.coefficients, slots_.scratch - slots_.coefficients);
    if (kernel_.kind().is_orbit) return;
    const std::size_t size = std::min(surroundings.zones.size(), Surroundings::kMostZones * zone_size_);
    write(lane, first_zone_, surroundings.zones.data(), size);
    const std::uint64_t bit = std::uint64_t{1} << lane;
    const std::size_t earlier = std::exchange(zones_, 0);
    for (std::size_t zone = 0; zone < earlier || zone * zone_size_ < size; ++zone) {
      has_zone_[zone] = zone * zone_size_ < size ? has_zone_[zone] | bit : has_zone_[zone] & ~bit;
      if (has_zone_[zone] != 0) zones_ = zone + 1;
    }
  }

  const PoolKernel& kernel_;
  const Slots& slots_;
  std::size_t stride_, carried_, first_zone_, zone_size_;
  std::vector<Lane> lanes_;
  std::vector<Number> storage_;
  std::vector<double> copy_;
  Number* block_;
  std::deque<Job*> queue_;
  std::uint64_t busy_ = 0;
  std::array<std::uint64_t, Surroundings::kMostZones> has_zone_{};  // A bit for each lane.
  std::size_t zones_ = 0;
};

}  // namespace

std::unique_ptr<Pool> Pool::make(const System& system, const Slots& slots, const PoolKernel& kernel) {
  if (kernel.kind().is_single) return std::make_unique<PoolOf<float>>(system, slots, kernel);
  return std::make_unique<PoolOf<double>>(system, slots, kernel);
}

}  // namespace ecosweep::integrate
