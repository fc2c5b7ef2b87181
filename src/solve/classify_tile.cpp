#include <deque>

#include "classify/tracker.hpp"
#include "solve/tile_work.hpp"

namespace ecosweep::solve {
namespace {

// Each lane takes a job, some starts of one point, and follows them in turn, so that each can stop on what
// the earlier ones found. Lanes on the same point share its known attractors.
class Classification final : public integrate::Workload {
 public:
  Classification(const sweep::Plan& plan, const Machine& machine, const transform::Shares* shares,
                 bool share_captures, result::TileResult& result)
      : plan_(plan),
        machine_(machine),
        shares_(shares),
        share_captures_(share_captures),
        result_(result),
        tile_(result.tile),
        cursor_(plan.make_cursor()),
        lanes_(machine.engine->lanes()) {
    // Few points are cut into more jobs, to fill the lanes. Sharing a point is no use before its first
    // verdicts, though.
    constexpr std::uint64_t kJobsForEachLane = 2;
    constexpr std::uint64_t kFewestStarts = 4;
    const std::uint64_t even = tile_.point_count * tile_.start_count / (kJobsForEachLane * lanes_.size());
    job_starts_ =
        share_captures ? std::min(std::max(even, kFewestStarts), tile_.start_count) : tile_.start_count;
  }

  integrate::Trajectory* next(std::size_t index) override {
    Lane& lane = lanes_[index];
    if (lane.task.started()) {
      lane.tracker->history().waiting.resume();
    } else {
      if (next_point_ == tile_.point_count) return nullptr;
      lane.tracker = std::make_unique<classify::Tracker>(machine_.system, machine_.layout, plan_.settings);
      lane.task = work(*lane.tracker);
      lane.task.start();
    }
    return lane.task.done() ? nullptr : &lane.tracker->history().trajectory;
  }

 private:
  struct Point {
    explicit Point(const integrate::System& system) : parameter_point(system) {}
    integrate::ParameterPoint parameter_point;
    classify::KnownAttractors known;
    std::uint64_t index = 0;
    std::uint64_t unfinished = 0;
  };
  struct Lane {
    std::unique_ptr<classify::Tracker> tracker;
    classify::Task<bool> task;
  };

  classify::Task<bool> work(classify::Tracker& tracker) {
    std::vector<double> start(machine_.system.size());
    while (next_point_ < tile_.point_count) {
      if (next_start_ == 0) open_point();
      Point& point = *open_;
      const std::uint64_t first = next_start_;
      const std::uint64_t end = std::min(first + job_starts_, tile_.start_count);
      next_start_ = end % tile_.start_count;
      if (next_start_ == 0) ++next_point_;

      tracker.visit(point.parameter_point, point.known);
      for (std::uint64_t k = first; k < end; ++k) {
        if (!share_captures_) point.known.forget_captures();
        const std::uint64_t number = point.index * tile_.start_count + k;
        if (result_.outcome[number] != Outcome::none) continue;
        cursor_->start(tile_.first_start + k, point.parameter_point.parameters(),
                       std::span(start).first(plan_.model.states.size()));
        if (shares_ != nullptr && !shares_->complete(point.parameter_point.parameters(), start)) continue;
        tracker.history().evidence = result_.evidence.empty() ? nullptr : &result_.evidence[number];
        const classify::Verdict verdict = co_await tracker.follow(tile_.first_start + k, start);
        store(number, verdict, tracker.history().trajectory);
      }
      point.unfinished -= end - first;
      if (point.unfinished == 0) close_point(point);
    }
    machine_.count(tracker.history().trajectory.work(), result_.tally);
    co_return true;
  }

  void open_point() {
    if (spare_.empty()) spare_.push_back(&points_.emplace_back(machine_.system));
    open_ = spare_.back();
    spare_.pop_back();
    open_->index = next_point_;
    open_->unfinished = tile_.start_count;
    cursor_->parameters(tile_.first_point + next_point_, open_->parameter_point.parameters());
    open_->parameter_point.update();
  }

  void store(std::uint64_t number, classify::Verdict verdict, const integrate::Trajectory& trajectory) {
    result_.basin[number] = verdict.attractor;
    if (verdict.attractor < 0) {
      const result::Trouble trouble = result::trouble_of(verdict.rule);
      result_.outcome[number] = trouble <= result::Trouble::max_time ? Outcome::undecided : Outcome::failed;
      ++result_.tally.troubles[static_cast<std::size_t>(trouble)];
    }
    if (!result_.rule.empty()) result_.rule[number] = verdict.rule;
    if (!result_.evidence.empty()) {
      result::Evidence& evidence = result_.evidence[number];
      evidence.rule = verdict.rule;
      evidence.time = trajectory.elapsed();
      evidence.steps = static_cast<std::uint64_t>(trajectory.steps());
      std::erase_if(evidence.tried,
                    [&](const result::Attempt& attempt) { return attempt.rule == verdict.rule; });
    }
    if (!result_.verdict_time.empty())
      result_.verdict_time[number] = static_cast<float>(trajectory.elapsed());
    const std::size_t n = plan_.model.states.size();
    if (!result_.final_state.empty() && result_.outcome[number] != Outcome::failed)
      store_state(machine_.system, trajectory, std::span(result_.final_state).subspan(number * n, n));
  }

  // Drops the attractors that were found but never reached, adds the rest to any from an earlier pass, and
  // orders them.
  void close_point(Point& point) {
    std::vector<result::Attractor>& kept = result_.attractors[point.index];
    places_.clear();
    point.known.drain([&](result::Attractor attractor) {
      attractor.states.resize(plan_.model.states.size());
      places_.push_back(attractor.starts > 0 ? result::absorb(kept, std::move(attractor)) : -1);
    });
    const std::vector<std::int32_t> order = result::order_attractors(kept);
    for (std::uint64_t k = point.index * tile_.start_count; k < (point.index + 1) * tile_.start_count; ++k) {
      std::int32_t& basin = result_.basin[k];
      if (basin < 0) continue;
      if (result_.outcome[k] == Outcome::none) basin = places_[static_cast<std::size_t>(basin)];
      basin = order[static_cast<std::size_t>(basin)];
      result_.outcome[k] = kept[static_cast<std::size_t>(basin)].outcome;
    }
    spare_.push_back(&point);
  }

  const sweep::Plan& plan_;
  const Machine& machine_;
  const transform::Shares* shares_;
  bool share_captures_;
  result::TileResult& result_;
  result::Tile tile_;
  std::unique_ptr<sweep::Cursor> cursor_;
  std::deque<Point> points_;
  std::vector<Point*> spare_;
  std::vector<std::int32_t> places_;
  std::vector<Lane> lanes_;
  Point* open_ = nullptr;
  std::uint64_t job_starts_ = 1, next_point_ = 0, next_start_ = 0;
};

}  // namespace

bool classify_tile(const sweep::Plan& plan, const Machine& machine, const transform::Shares* shares,
                   bool share_captures, result::TileResult& result, const std::atomic<bool>* cancel) {
  Classification work(plan, machine, shares, share_captures, result);
  return machine.engine->run(work, cancel);
}

}  // namespace ecosweep::solve
