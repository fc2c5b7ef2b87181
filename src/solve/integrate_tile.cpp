#include "classify/history.hpp"
#include "solve/tile_work.hpp"

namespace ecosweep::solve {
namespace {

class Ensemble final : public integrate::Workload {
 public:
  Ensemble(const sweep::Plan& plan, const Machine& machine, const std::vector<std::uint64_t>* chosen,
           std::vector<std::uint64_t>& deferred, result::TileResult& result)
      : machine_(machine),
        chosen_(chosen),
        deferred_(deferred),
        result_(result),
        cursor_(plan.make_cursor()),
        start_(machine.system.size()),
        count_(chosen != nullptr ? chosen->size() : result.tile.point_count * result.tile.start_count) {
    request_.until = plan.settings.until.value_or(0);
    request_.tolerance = plan.settings.tolerance;
    for (std::size_t lane = 0; lane < machine.engine->lanes(); ++lane)
      lanes_.push_back(std::make_unique<Lane>(machine, plan.settings));
  }

  integrate::Trajectory* next(std::size_t index) override {
    Lane& lane = *lanes_[index];
    if (lane.running) store(lane);
    while (taken_ < count_) {
      lane.number = chosen_ != nullptr ? (*chosen_)[taken_] : taken_;
      ++taken_;
      const result::Tile& tile = result_.tile;
      const std::uint64_t point = tile.point_count == 1 ? 0 : lane.number / tile.start_count;
      if (std::exchange(lane.point, point) != point) {
        cursor_->parameters(tile.first_point + point, lane.parameter_point.parameters());
        lane.parameter_point.update();
      }
      cursor_->start(tile.first_start + lane.number - point * tile.start_count,
                     lane.parameter_point.parameters(), start_);
      lane.running = lane.trajectory.launch(lane.parameter_point, start_);
      if (lane.running) {
        lane.trajectory.request(request_);
        return &lane.trajectory;
      }
      note(result::Trouble::bad_start);
    }
    machine_.count(lane.trajectory.work(), result_.tally);
    return nullptr;
  }

 private:
  struct Lane {
    Lane(const Machine& machine, const sweep::Settings& settings)
        : parameter_point(machine.system), trajectory(machine.system, machine.layout, settings) {}
    integrate::ParameterPoint parameter_point;
    integrate::Trajectory trajectory;
    std::uint64_t point = ~std::uint64_t{0};
    std::uint64_t number = 0;
    bool running = false;
  };

  void note(result::Trouble trouble) { ++result_.tally.troubles[static_cast<std::size_t>(trouble)]; }

  void store(const Lane& lane) {
    using integrate::Stop;
    const std::size_t n = start_.size();
    switch (lane.trajectory.stop()) {
      case Stop::time:
        return store_state(machine_.system, lane.trajectory,
                           std::span(result_.final_state).subspan(lane.number * n, n));
      case Stop::out_of_range:
        return deferred_.push_back(lane.number);
      default:
        return note(classify::trouble_of(lane.trajectory.stop()));
    }
  }

  const Machine& machine_;
  const std::vector<std::uint64_t>* chosen_;
  std::vector<std::uint64_t>& deferred_;
  result::TileResult& result_;
  std::unique_ptr<sweep::Cursor> cursor_;
  std::vector<double> start_;
  std::uint64_t count_;
  std::uint64_t taken_ = 0;
  integrate::Request request_;
  std::vector<std::unique_ptr<Lane>> lanes_;
};

}  // namespace

void store_state(const integrate::System& system, const integrate::Trajectory& trajectory,
                 std::span<double> out) {
  trajectory.state(out);
  for (std::size_t i = 0; i < out.size(); ++i) {
    if (system.is_angle(i)) out[i] = numerics::wrap_angle(out[i]);
    if (trajectory.is_magnified(i)) out[i] = 0;
  }
}

bool integrate_tile(const sweep::Plan& plan, const Machine& machine, const std::vector<std::uint64_t>* chosen,
                    std::vector<std::uint64_t>& deferred, result::TileResult& result,
                    const std::atomic<bool>* cancel) {
  Ensemble work(plan, machine, chosen, deferred, result);
  return machine.engine->run(work, cancel);
}

}  // namespace ecosweep::solve
