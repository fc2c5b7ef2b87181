#include "solve/fast/fast_pass.hpp"

#include "integrate/engines/flush_denormals.hpp"
#include "solve/fast/start.hpp"

namespace ecosweep::solve::fast {
namespace {

// A parameter point while its starts are under way.
struct OpenPoint {
  explicit OpenPoint(const integrate::System& system) : known(system) {}

  Point known;
  std::uint64_t index = 0;  ///< In the tile, as are the starts.
  std::uint64_t next_start = 0, running = 0, verdicts = 0, failures = 0;
  std::vector<std::uint64_t> repeats;   ///< Starts to run again at the sweep's tolerance.
  std::vector<std::uint64_t> doubtful;  ///< Starts whose verdicts stand only while it is not contested.
  int in_doubt = 0;                     ///< How many starts in a row needed the sweep's tolerance.
  int first_attractor = kNone;
  bool is_listed = false;
};

struct Running final : Start {
  using Start::Start;
  OpenPoint* point = nullptr;
  std::uint64_t index = 0;
  bool is_fine = false;
};

// An oscillation with slow and fast phases rebounds in every loop, with no saddle near.
bool is_delicate(const Ending& ending) {
  return !ending.has_forgotten &&
         ending.rebound > (ending.has_looped || ending.has_two_paces ? kReboundOfDoubt * kReboundOfDoubt
                                                                     : kReboundOfDoubt);
}

// Decides which start goes into a lane next, and keeps the verdicts. A point's first start runs alone if
// other points can fill the lanes, so that the rest can stop on what it found.
class TilePass {
 public:
  TilePass(const sweep::Plan& plan, const Kernels& kernels, result::TileResult& result)
      : work_(kernels, plan.settings),
        finder_(work_),
        result_(result),
        tile_(result.tile),
        cursor_(plan.make_cursor()),
        fine_(work_.fine_tolerance),
        loose_(work_.loose_tolerance) {}

  bool run(const std::atomic<bool>* cancel) {
    for (integrate::Pool* pool = nullptr;;) {
      while (!work_.ended.empty()) {
        Start* start = work_.ended.back();
        work_.ended.pop_back();
        conclude(static_cast<Running&>(*start));
      }
      if (pool == nullptr || pool->surplus() < 0) pool = fullest_pool();
      while ((pool == nullptr || pool->surplus() < 0) && launch_another()) {
        if (!work_.ended.empty()) break;
        if (pool == nullptr || work_.last_pool->surplus() > pool->surplus()) pool = work_.last_pool;
      }
      if (!work_.ended.empty()) continue;
      if (pool == nullptr) break;
      if (cancel != nullptr && cancel->load(std::memory_order_relaxed)) return false;
      pool->advance();
    }
    count_work();
    return true;
  }

 private:
  [[nodiscard]] integrate::Pool* fullest_pool() const {
    integrate::Pool* fullest = nullptr;
    for (const std::unique_ptr<integrate::Pool>& pool : work_.pools) {
      if (pool && !pool->empty() && (fullest == nullptr || pool->surplus() > fullest->surplus()))
        fullest = pool.get();
    }
    return fullest;
  }

  [[nodiscard]] bool has_starts(const OpenPoint& point) const {
    return !point.known.is_abandoned && (point.next_start < tile_.start_count || !point.repeats.empty());
  }

  bool launch_another() {
    while (!ready_.empty() && !has_starts(*ready_.front())) {
      ready_.front()->is_listed = false;
      ready_.pop_front();
    }
    OpenPoint* point = ready_.empty() ? open_point() : ready_.front();
    if (point == nullptr) {
      if (work_.is_draining) return false;
      // With no other work, the point that has the fewest starts under way takes another.
      for (OpenPoint& open : points_) {
        if (has_starts(open) && (point == nullptr || open.running < point->running)) point = &open;
      }
      work_.is_draining = point == nullptr;
      if (work_.is_draining) return false;
    }
    launch(*point);
    return true;
  }

  OpenPoint* open_point() {
    // Where point after point is passed on whole, more and more are not tried.
    constexpr std::uint64_t kAbandonedToSkip = 16;
    next_point_ += abandoned_in_a_row_ / kAbandonedToSkip;
    if (next_point_ >= tile_.point_count) return nullptr;
    if (spare_points_.empty()) spare_points_.push_back(&points_.emplace_back(work_.system));
    OpenPoint& point = *spare_points_.back();
    spare_points_.pop_back();
    point.index = next_point_++;
    point.next_start = point.running = point.verdicts = point.failures = 0;
    point.in_doubt = std::max(first_starts_in_doubt_, contested_in_a_row_);
    point.repeats.clear();
    point.doubtful.clear();
    Point& known = point.known;
    known.forget();
    cursor_->parameters(tile_.first_point + point.index, known.parameters.parameters());
    known.parameters.update();
    known.surroundings.coefficients = known.parameters.settled_coefficients();
    known.fits_single =
        work_.kernels.has_single &&
        std::ranges::all_of(std::span(known.surroundings.coefficients, work_.system.coefficient_count()),
                            Kernels::fits_single);
    work_.renew(known);
    for (const auto& [x, scale] : carried_) finder_.find(known, x, scale);
    return &point;
  }

  void launch(OpenPoint& point) {
    if (spare_runs_.empty()) spare_runs_.push_back(&runs_.emplace_back(work_, finder_));
    Running& run = *spare_runs_.back();
    spare_runs_.pop_back();
    run.point = &point;
    run.is_fine = !point.repeats.empty() || point.in_doubt >= 2 || loose_ == fine_;
    if (point.repeats.empty()) {
      run.index = point.next_start++;
    } else {
      run.index = point.repeats.back();
      point.repeats.pop_back();
    }
    ++point.running;
    cursor_->start(tile_.first_start + run.index, point.known.parameters.parameters(),
                   run.initial_condition());
    run.launch(point.known, run.is_fine ? fine_ : loose_);
  }

  void conclude(Running& run) {
    OpenPoint& point = *run.point;
    const Ending& ending = run.ending();
    spare_runs_.push_back(&run);
    --point.running;
    if (ending.doubt == Doubt::none) {
      if (point.verdicts++ == 0) carry(point, ending);
      if (has_rivals(point, ending)) contest(point);
      weigh(run, ending);
    } else if (ending.doubt != Doubt::of_start) {
      contest(point);
      // Two passes would each see a chaotic set by a sample of their own.
      point.known.is_abandoned =
          point.known.is_abandoned || !point.known.chaotic_sets.empty() ||
          (++point.failures > point.verdicts && (point.failures > 1 || ending.doubt == Doubt::of_point));
    }
    if (!has_starts(point)) {
      if (point.running == 0) close(point);
    } else if (!point.is_listed && (point.verdicts > 0 || point.running == 0)) {
      point.is_listed = true;
      ready_.push_back(&point);
    }
  }

  // An attractor that none of many looping starts has reached is no reason to run them all again.
  bool has_rivals(OpenPoint& point, const Ending& ending) const {
    constexpr std::uint64_t kManyStarts = 4;
    if (point.verdicts == 1) point.first_attractor = ending.attractor;
    if (ending.attractor != point.first_attractor) return true;
    return point.known.attractors.size() > 1 && (!ending.has_looped || tile_.start_count < kManyStarts);
  }

  // Keeps a verdict, unless the errors of a loose run may have chosen it.
  void weigh(const Running& run, const Ending& ending) {
    OpenPoint& point = *run.point;
    const bool is_sensitive = !ending.has_forgotten && (ending.has_looped || ending.has_two_paces ||
                                                        ending.rebound > kReboundWithRival);
    const bool needs_fine = is_delicate(ending) || (is_sensitive && point.known.is_contested);
    // A second attractor may take some starts to show itself.
    point.in_doubt = needs_fine
                         ? point.in_doubt + 1
                         : (is_sensitive && ending.has_looped && point.verdicts < 8 ? point.in_doubt : 0);
    if (needs_fine && !run.is_fine) return point.repeats.push_back(run.index);
    if (!point.known.is_contested && ((is_sensitive && !run.is_fine) || ending.rule == result::Rule::chaos))
      point.doubtful.push_back(run.index);

    const std::uint64_t number = point.index * tile_.start_count + run.index;
    result_.basin[number] = ending.attractor;
    if (!result_.verdict_time.empty()) result_.verdict_time[number] = static_cast<float>(ending.time);
    if (!result_.rule.empty()) result_.rule[number] = ending.rule;
    if (!result_.evidence.empty()) {
      result_.evidence[number] = {
          ending.rule,
          ending.time,
          ending.steps,
          {ending.tested, {"tolerance of the fast pass", run.is_fine ? fine_ : loose_}},
          {}};
    }
    for (std::size_t i = 0; !result_.final_state.empty() && i < work_.n; ++i)
      result_.final_state[number * work_.n + i] = run.final_state(i);
  }

  void contest(OpenPoint& point) {
    if (std::exchange(point.known.is_contested, true)) return;
    point.known.intervals.clear();
    for (ChaoticSet& set : point.known.chaotic_sets) set.is_confirmed = false;
    for (const std::uint64_t start : point.doubtful) {
      result_.basin[point.index * tile_.start_count + start] = kNone;
      point.repeats.push_back(start);
    }
  }

  // The next points begin with this one's equilibria as guesses.
  void carry(const OpenPoint& point, const Ending& ending) {
    first_starts_in_doubt_ = is_delicate(ending) ? first_starts_in_doubt_ + 1 : 0;
    carry_equilibria(point);
  }
  void carry_equilibria(const OpenPoint& point) {
    carried_.clear();
    for (const KnownEquilibrium& known : point.known.equilibria) {
      if (known.attractor != kNone || known.section != kNone) carried_.emplace_back(known.x, known.scale);
    }
  }

  void close(OpenPoint& point) {
    const std::span<std::int32_t> basins =
        std::span(result_.basin).subspan(point.index * tile_.start_count, tile_.start_count);
    std::vector<result::Attractor>& found = point.known.attractors;
    // A set that was left after it was confirmed is no attractor.
    const bool is_refuted = std::ranges::any_of(point.known.chaotic_sets, [](const ChaoticSet& set) {
      return set.is_confirmed && !set.exits.empty();
    });
    if (is_refuted || (point.known.is_abandoned && !point.known.chaotic_sets.empty()))
      std::ranges::fill(basins, kNone);
    abandoned_in_a_row_ = point.known.is_abandoned ? abandoned_in_a_row_ + 1 : 0;
    contested_in_a_row_ = point.known.is_contested && point.in_doubt > 2 ? contested_in_a_row_ + 2 : 0;
    if (point.known.is_contested) carry_equilibria(point);
    for (std::uint64_t k = 0; k < basins.size(); ++k) {
      if (basins[k] == kNone) continue;
      result::Attractor& reached = found[static_cast<std::size_t>(basins[k])];
      if (reached.starts++ == 0) reached.first_start = tile_.first_start + k;
    }
    std::vector<result::Attractor>& kept = result_.attractors[point.index];
    places_.clear();
    for (result::Attractor& attractor : found) {
      places_.push_back(static_cast<std::int32_t>(kept.size()));
      if (attractor.starts > 0) kept.push_back(std::move(attractor));
    }
    if (kept.size() > 1) {
      const std::vector<std::int32_t> order = result::order_attractors(kept);
      for (std::int32_t& place : places_)
        place = order[std::min(static_cast<std::size_t>(place), order.size() - 1)];
    }
    for (std::uint64_t k = 0; k < basins.size(); ++k) {
      if (basins[k] == kNone) continue;
      basins[k] = places_[static_cast<std::size_t>(basins[k])];
      result_.outcome[point.index * tile_.start_count + k] =
          kept[static_cast<std::size_t>(basins[k])].outcome;
      ++result_.effort.fast_verdicts;
    }
    point.known.is_abandoned = true;
    if (point.is_listed) std::erase(ready_, &point);
    point.is_listed = false;
    spare_points_.push_back(&point);
  }

  void count_work() {
    result::Tally& tally = result_.tally;
    for (const Kernels::Kind kind :
         {Kernels::Kind{false, false}, {true, false}, {false, true}, {true, true}, {false, false, true}}) {
      const std::unique_ptr<integrate::Pool>& pool = work_.pools[Kernels::index_of(kind)];
      if (!pool) continue;
      (kind.is_stiff ? tally.implicit_steps : tally.steps) += pool->steps();
      tally.evaluations += pool->steps() * integrate::PoolKernel::kEvaluations;
      result_.effort.fast_steps += pool->steps();
      result_.effort.lane_steps += pool->lane_steps();
    }
    result_.effort.searches = work_.searches;
  }

  Workspace work_;
  EquilibriumFinder finder_;
  result::TileResult& result_;
  result::Tile tile_;
  std::unique_ptr<sweep::Cursor> cursor_;
  double fine_, loose_;

  std::deque<OpenPoint> points_;
  std::vector<OpenPoint*> spare_points_;
  std::deque<OpenPoint*> ready_;  ///< Points whose other starts may follow the first.
  std::deque<Running> runs_;
  std::vector<Running*> spare_runs_;
  std::vector<std::pair<Values, Values>> carried_;
  std::vector<std::int32_t> places_;
  std::uint64_t next_point_ = 0, abandoned_in_a_row_ = 0;
  int first_starts_in_doubt_ = 0, contested_in_a_row_ = 0;
};

}  // namespace

bool FastPass::suits(const integrate::System& system) {
  const model::Model& model = system.model();
  const bool is_plain = std::ranges::none_of(model.states, [](const model::State& state) {
    return state.kind == model::StateKind::angle || state.extinction_threshold;
  });
  const model::TimeUse& time = system.time_use();
  return is_plain && !system.has_kinks() && system.brief_switches().gaps == 0 &&
         system.guarded_divisors().empty() && time.switches.empty() && !model.forcing_ends &&
         (!system.depends_on_time() || (model.forcing_period && system.size() <= kMostStatesOfOrbit));
}

bool FastPass::repays(const sweep::Plan& plan) {
  return plan.point_count() * plan.start_count() >= kFewestTrajectories;
}

FastPass::FastPass(const integrate::System& system, int vector_width)
    : kernels_(std::make_unique<Kernels>(system, vector_width)) {}
FastPass::~FastPass() = default;

bool FastPass::run(const sweep::Plan& plan, result::TileResult& result,
                   const std::atomic<bool>* cancel) const {
  [[maybe_unused]] const integrate::FlushDenormals flush;
  return TilePass(plan, *kernels_, result).run(cancel);
}

}  // namespace ecosweep::solve::fast
