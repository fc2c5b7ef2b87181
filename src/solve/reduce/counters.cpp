// States that only count. The other states are followed first, beside the counters' rates. Where no counter
// grows on their attractor, its limit depends on the whole way there, so those starts are followed again as
// typed.
#include <utility>

#include "transform/counters.hpp"

#include <algorithm>
#include <cmath>

#include "classify/aperiodic/growing_counter.hpp"
#include "solve/reduce/cases.hpp"
#include "solve/reduce/reduction.hpp"
#include "sweep/transformed.hpp"

namespace ecosweep::solve {
namespace {

class CountersReduction final : public Reduction {
 public:
  CountersReduction(const sweep::Plan& plan, const SolverOptions& options, std::vector<std::size_t> counters)
      : rates_(sweep::subject_of(plan), std::move(counters)),
        plan_of_rates_(sweep::transformed(plan, rates_)),
        solver_of_rates_(plan_of_rates_, options),
        typed_(plan, options) {}

  [[nodiscard]] std::optional<result::TileResult> solve(const sweep::Plan& plan, const result::Tile& tile,
                                                        const std::atomic<bool>* cancel) const override {
    std::optional<result::TileResult> result = solver_of_rates_.solve(tile, cancel);
    if (!result) return result;
    const std::unique_ptr<sweep::Cursor> cursor = plan.make_cursor();
    std::vector<Case> bounded(tile.point_count);
    std::vector<Case*> again;
    for (std::uint64_t point = 0; point < tile.point_count; ++point) {
      bounded[point] = settle_point(plan, *cursor, point, *result);
      if (!bounded[point].numbers.empty()) again.push_back(&bounded[point]);
    }
    const std::uint64_t held = result->tally.held;
    result->tally.troubles = {};
    if (!typed_.solve(again, *result, cancel)) return std::nullopt;
    result->tally.held = held;
    for (std::uint64_t point = 0; point < tile.point_count; ++point) {
      // Other tiles of the point would number them otherwise.
      for (result::Attractor& attractor : bounded[point].attractors) attractor.family = 0;
      add_ends(bounded[point], *result);
      order_ends(point, *result);
    }
    return result;
  }

 private:
  // Leaves the point with its unbounded starts, and returns the others.
  Case settle_point(const sweep::Plan& plan, sweep::Cursor& cursor, std::uint64_t point,
                    result::TileResult& result) const {
    const result::Tile& tile = result.tile;
    const std::vector<result::Attractor> ends = std::exchange(result.attractors[point], {});
    Case bounded{std::vector<double>(plan.model.parameters.size())};
    cursor.parameters(tile.first_point + point, bounded.parameters);
    std::vector<double> start(plan.model.states.size());
    for (std::uint64_t k = 0; k < tile.start_count; ++k) {
      const std::uint64_t number = point * tile.start_count + k;
      cursor.start(tile.first_start + k, bounded.parameters, start);
      const std::int32_t basin = std::exchange(result.basin[number], -1);
      const result::Attractor* end = basin < 0 ? nullptr : &ends[static_cast<std::size_t>(basin)];
      if (end == nullptr || !note_growth(plan.model, *end, number, result)) {
        bounded.add(start, number);
        continue;
      }
      result::Attractor infinity = unbounded_beside(*end, start);
      infinity.first_start = tile.first_start + k;
      result.basin[number] = result::absorb(result.attractors[point], std::move(infinity));
    }
    return bounded;
  }

  // Returns whether the trajectory is unbounded.
  bool note_growth(const model::Model& typed, const result::Attractor& end, std::uint64_t number,
                   result::TileResult& result) const {
    double fastest = 0;
    for (const std::size_t i : rates_.counters()) {
      const double speed = classify::rules::growing_counter(end, end.states[i], typed.states[i].kind);
      fastest = std::abs(speed) > std::abs(fastest) ? speed : fastest;
      if (!result.final_state.empty())
        result.final_state[number * typed.states.size() + i] =
            speed == 0 ? result::kNoFigure : speed * HUGE_VAL;
    }
    if (fastest == 0) return end.outcome == Outcome::unbounded;
    if (!result.rule.empty()) result.rule[number] = result::Rule::growing_counter;
    if (!result.evidence.empty()) {
      result.evidence[number].rule = result::Rule::growing_counter;
      result.evidence[number].numbers.push_back({"mean rate of the counter", fastest});
    }
    return true;
  }

  static result::Attractor unbounded_beside(const result::Attractor& end, std::span<const double> start) {
    result::Attractor infinity;
    infinity.outcome = Outcome::unbounded;
    infinity.starts = 1;
    infinity.states.resize(start.size());
    bool on_face = false;
    for (std::size_t i = 0; i < start.size(); ++i) {
      if (end.states[i].survives) continue;
      infinity.states[i] = {0, 0, 0, result::kNoFigure, 0, false};
      on_face = on_face || start[i] == 0;
    }
    infinity.stable = end.stable || (!on_face && end.outcome != Outcome::unbounded);
    return infinity;
  }

  transform::CountingRates rates_;
  sweep::Plan plan_of_rates_;
  Solver solver_of_rates_;
  CaseSolver typed_;
};

}  // namespace

std::unique_ptr<Reduction> reduce_counters(const sweep::Plan& plan, SolverOptions options) {
  std::vector<std::size_t> counters = transform::find_counters(sweep::subject_of(plan));
  if (counters.empty()) return nullptr;
  options.reduce_counters = false;
  return std::make_unique<CountersReduction>(plan, options, std::move(counters));
}

}  // namespace ecosweep::solve
