#include "solve/solver.hpp"

#include <chrono>
#include <mutex>

#include "solve/fast/fast_pass.hpp"
#include "solve/reduce/reduction.hpp"
#include "solve/tile_work.hpp"
#include "sweep/transformed.hpp"

namespace ecosweep::solve {
namespace {

int vector_width(const SolverOptions& options) {
  return options.vector_width > 0 ? options.vector_width : jit::widest_vector();
}

}  // namespace

Machine::Machine(const sweep::Plan& plan, const SolverOptions& options, integrate::Coordinate factored,
                 bool watch)
    : system(plan, factored), layout(system, watch), engine([this, &plan, options] {
        return options.engine == Engine::odeint
                   ? integrate::make_odeint_engine(system, layout)
                   : integrate::make_lane_engine(system, layout,
                                                 integrate::choose_method(system, plan.settings),
                                                 {vector_width(options), 0});
      }) {}

void Machine::count(const integrate::Work& work, result::Tally& tally) const {
  tally.steps += work.steps;
  tally.implicit_steps += work.implicit_steps;
  tally.evaluations +=
      work.steps * engine->evaluations() + work.implicit_steps * integrate::StiffStepper::kEvaluations;
  tally.held += work.held;
}

struct Solver::Parts {
  // An ensemble begins without logarithms, which cost an exponential at each stage.
  Parts(const sweep::Plan& of, const SolverOptions& with)
      : plan(of),
        options(with),
        shares(of.settings.until ? std::nullopt : transform::Shares::of(sweep::subject_of(of))),
        first(shares ? sweep::transformed(of, *shares) : of, with,
              of.settings.until ? integrate::Coordinate::proportional : integrate::Coordinate::logarithm,
              !of.settings.until) {
    const bool wanted = with.fast_pass == FastUse::always ||
                        (with.fast_pass == FastUse::if_large && fast::FastPass::repays(of));
    if (wanted && with.engine == Engine::simd && with.share_captures && !of.settings.until && !shares &&
        fast::FastPass::suits(first.system)) {
      fast_pass.emplace(first.system, vector_width(with));
    } else {
      first.engine.compile();
    }
  }

  bool classify(const sweep::Plan& points, result::TileResult& result, const std::atomic<bool>* cancel) {
    const std::uint64_t count = result.tile.point_count * result.tile.start_count;
    result.outcome.resize(count);
    result.basin.resize(count, -1);
    result.attractors.resize(result.tile.point_count);
    if (plan.settings.store_verdict_time) result.verdict_time.resize(count);
    if (plan.settings.store_rule) result.rule.resize(count);
    if (options.evidence) result.evidence.resize(count);

    auto began = std::chrono::steady_clock::now();
    const auto seconds = [&] {
      const auto now = std::chrono::steady_clock::now();
      return std::chrono::duration<double>(now - std::exchange(began, now)).count();
    };
    if (fast_pass && !fast_pass->run(points, result, cancel)) return false;
    result.effort.fast_seconds = seconds();
    bool done =
        result.effort.fast_verdicts == count ||
        classify_tile(points, first, shares ? &*shares : nullptr, options.share_captures, result, cancel);
    if (done && shares && std::ranges::count(result.outcome, Outcome::none) > 0)
      done = classify_tile(points, logarithmic(), nullptr, options.share_captures, result, cancel);
    result.effort.careful_seconds = seconds();
    return done;
  }

  const Machine& logarithmic() {
    std::call_once(second_once, [&] {
      second = std::make_unique<Machine>(plan, options, integrate::Coordinate::logarithm, true);
    });
    return *second;
  }

  const sweep::Plan& plan;
  SolverOptions options;
  std::optional<transform::Shares> shares;
  Machine first;
  std::optional<fast::FastPass> fast_pass;
  std::once_flag second_once;
  std::unique_ptr<Machine> second;
};

Solver::Solver(const sweep::Plan& plan, const SolverOptions& options) : plan_(plan), options_(options) {
  if (!plan.settings.until && options.reduce_counters) reduction_ = reduce_counters(plan, options);
  if (!plan.settings.until && options.reduce_totals && !reduction_) reduction_ = reduce_totals(plan, options);
  if (!reduction_) parts_ = std::make_unique<Parts>(plan, options);
}
Solver::~Solver() = default;

std::optional<result::TileResult> Solver::solve(const result::Tile& tile,
                                                const std::atomic<bool>* cancel) const {
  return solve(plan_, tile, cancel);
}

std::optional<result::TileResult> Solver::solve(const sweep::Plan& plan, const result::Tile& tile,
                                                const std::atomic<bool>* cancel) const {
  if (reduction_) return reduction_->solve(plan, tile, cancel);
  result::TileResult result;
  result.tile = tile;
  if (plan.settings.store_final_state || plan.settings.until)
    result.final_state.assign(tile.point_count * tile.start_count * plan.model.states.size(),
                              result::kNoFigure);
  bool done = false;
  if (plan.settings.until) {
    std::vector<std::uint64_t> deferred;
    std::vector<std::uint64_t> never;
    done =
        integrate_tile(plan, parts_->first, nullptr, deferred, result, cancel) &&
        (deferred.empty() || integrate_tile(plan, parts_->logarithmic(), &deferred, never, result, cancel));
  } else {
    done = parts_->classify(plan, result, cancel);
  }
  if (done) join_ends_of_fixed_ratios(plan, result);
  return done ? std::optional(std::move(result)) : std::nullopt;
}

std::string Solver::processor() const { return jit::instruction_set(vector_width(options_)); }

}  // namespace ecosweep::solve
