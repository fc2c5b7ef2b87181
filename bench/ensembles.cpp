// Integration to a fixed time on one core: the lane engine against Odeint with the model compiled in.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "driver/verify.hpp"
#include "jit/program.hpp"
#include "problems.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::bench {
namespace {

constexpr std::uint64_t kLaneTrajectories = 4096;
// Odeint runs the first of the same starts, and every error is measured on those.
constexpr std::uint64_t kMeasuredTrajectories = 256;

class Contest {
 public:
  explicit Contest(const Problem& problem)
      : problem_(problem),
        plan_(sweep::load_text(problem.sweep + fmt::format("samples = {}", kLaneTrajectories))),
        n_(plan_.model.states.size()),
        starts_(kMeasuredTrajectories * n_) {
    const auto cursor = plan_.make_cursor();
    for (std::uint64_t k = 0; k < kMeasuredTrajectories; ++k)
      cursor->start(k, {}, std::span(starts_).subspan(k * n_, n_));
    reference_ = by_odeint(Stepper::fehlberg_8, 1e-15);
  }

  static Contest& of(const Problem& problem) {
    static std::map<Model, Contest> contests;
    return contests.try_emplace(problem.model, problem).first->second;
  }

  void time_lanes(benchmark::State& state, int width, double tolerance) const {
    sweep::Plan plan = plan_;
    plan.settings.tolerance = tolerance;
    const solve::Solver solver(plan, {.vector_width = width});
    result::TileResult result;
    for ([[maybe_unused]] const auto iteration : state)
      result = solver.solve({0, 1, 0, kLaneTrajectories}).value_or(result);
    count_work(state, kLaneTrajectories, result.tally);
    state.counters["error"] = median_error(result.final_state);
  }

  void time_odeint(benchmark::State& state, Stepper stepper, double tolerance) const {
    std::vector<double> states;
    for ([[maybe_unused]] const auto iteration : state) states = by_odeint(stepper, tolerance);
    count_work(state, kMeasuredTrajectories, {});
    state.counters["error"] = median_error(states);
    state.counters["tolerance"] = tolerance;
  }

  // The last tolerance, going down in small steps, at which Odeint is still no more accurate than our
  // default.
  [[nodiscard]] double matching_tolerance(Stepper stepper) const {
    const double ours = median_error(solve::Solver(plan_)
                                         .solve({0, 1, 0, kMeasuredTrajectories})
                                         .value_or(result::TileResult{})
                                         .final_state);
    double tolerance = 1e-5;
    while (tolerance > 1e-14 && median_error(by_odeint(stepper, tolerance / 1.5)) >= ours) tolerance /= 1.5;
    return tolerance;
  }

 private:
  [[nodiscard]] std::vector<double> by_odeint(Stepper stepper, double tolerance) const {
    std::vector<double> states = starts_;
    integrate_with_odeint(problem_.model, stepper, tolerance, plan_.settings.until.value_or(0), states);
    return states;
  }

  [[nodiscard]] double median_error(const std::vector<double>& states) const {
    std::vector<double> errors;
    for (std::size_t k = 0; k < kMeasuredTrajectories; ++k)
      errors.push_back(driver::relative_difference(plan_, &states[k * n_], &reference_[k * n_]));
    std::ranges::sort(errors);
    return errors[errors.size() / 2];
  }

  const Problem& problem_;
  sweep::Plan plan_;
  std::size_t n_;
  std::vector<double> starts_, reference_;
};

}  // namespace

void register_ensembles() {
  const auto add = [](const std::string& name, auto run) {
    benchmark::RegisterBenchmark(name.c_str(), run)->Unit(benchmark::kMillisecond);
  };
  for (const Problem& problem : ensemble_problems()) {
    for (int width = 2; width <= jit::widest_vector(); width *= 2) {
      add(fmt::format("equal_error/{}/lanes_{}", problem.name, jit::instruction_set(width)),
          [&problem, width](benchmark::State& state) {
            Contest::of(problem).time_lanes(state, width, sweep::kDefaultUntilTolerance);
          });
    }
    for (std::size_t k = 0; k < kStepperNames.size(); ++k) {
      add(fmt::format("equal_error/{}/odeint_{}", problem.name, kStepperNames[k]),
          [&problem, stepper = static_cast<Stepper>(k), tolerance = 0.0](benchmark::State& state) mutable {
            if (tolerance == 0) tolerance = Contest::of(problem).matching_tolerance(stepper);
            Contest::of(problem).time_odeint(state, stepper, tolerance);
          });
    }
    for (const double tolerance : {1e-5, 1e-7, 1e-9, 1e-11, 1e-13}) {
      add(fmt::format("work_precision/{}/lanes/{:g}", problem.name, tolerance),
          [&problem, tolerance](benchmark::State& state) {
            Contest::of(problem).time_lanes(state, 0, tolerance);
          });
      for (std::size_t k = 0; k < kStepperNames.size(); ++k) {
        add(fmt::format("work_precision/{}/odeint_{}/{:g}", problem.name, kStepperNames[k], tolerance),
            [&problem, k, tolerance](benchmark::State& state) {
              Contest::of(problem).time_odeint(state, static_cast<Stepper>(k), tolerance);
            });
      }
    }
  }
}

}  // namespace ecosweep::bench
