#include "cli/output/json.hpp"
#include "cli/sweep_argument.hpp"
#include "driver/map_timing.hpp"
#include "driver/run.hpp"
#include "driver/throughput.hpp"
#include "jit/program.hpp"

namespace ecosweep::cli {
namespace {

struct BenchArguments {
  SweepArgument sweep;
  bool json = false;
};

Json describe_map(const sweep::Plan& plan) {
  const driver::MapTiming timing = driver::time_map(plan);
  const result::Effort& effort = timing.effort;
  const auto each = [&](auto amount) {
    return static_cast<double>(amount) / static_cast<double>(timing.trajectories);
  };
  return {{"trajectories", timing.trajectories},
          {"seconds_per_trajectory", each(timing.seconds)},
          {"whole_map_seconds",
           timing.compile_seconds +
               each(timing.seconds) * static_cast<double>(plan.point_count() * plan.start_count())},
          {"compile_seconds", timing.compile_seconds},
          {"fast_pass_verdicts", each(effort.fast_verdicts)},
          {"fast_pass_time", effort.fast_seconds / timing.seconds},
          {"careful_time", effort.careful_seconds / timing.seconds},
          {"busy_lanes", static_cast<double>(effort.fast_steps) /
                             static_cast<double>(std::max<std::uint64_t>(effort.lane_steps, 1))},
          {"explicit_steps", each(timing.tally.steps)},
          {"implicit_steps", each(timing.tally.implicit_steps)}};
}

void print_map(const Json& map) {
  const auto number = [&](const char* key) { return map[key].get<double>(); };
  const auto percent = [&](const char* key) { return 100 * number(key); };
  fmt::print("\nThe map on one thread would take about {:.3g} s, of which {:.2g} s is compiling.\n",
             number("whole_map_seconds"), number("compile_seconds"));
  fmt::print("A trajectory takes {:.3g} µs, in {:.0f} explicit steps and {:.0f} implicit ones.\n\n",
             1e6 * number("seconds_per_trajectory"), number("explicit_steps"), number("implicit_steps"));
  fmt::print("                    verdicts    time  busy lanes\n");
  fmt::print("fast pass           {:7.2f}%  {:5.1f}%  {:9.0f}%\n", percent("fast_pass_verdicts"),
             percent("fast_pass_time"), percent("busy_lanes"));
  fmt::print("careful classifier  {:7.2f}%  {:5.1f}%\n", 100 - percent("fast_pass_verdicts"),
             percent("careful_time"));
}

int print_throughput(const BenchArguments& arguments) {
  const sweep::Plan plan = arguments.sweep.load();
  const bool ensemble = plan.settings.until.has_value();
  const std::string instructions = jit::instruction_set(jit::widest_vector());
  Json rows = Json::array();
  driver::measure_throughput(plan, [&](const driver::Throughput& row) {
    if (!arguments.json && rows.empty()) {
      fmt::print(
          "{} trajectories from across the sweep, with {}.\nThe error is {}, against Odeint at a thousandth "
          "of the tolerance.\n\n",
          row.sample, instructions,
          ensemble ? "the median relative error of the final state"
                   : "the share that end on another attractor");
      fmt::print("engine  tolerance  threads  trajectories/s     steps/s  evaluations/s     error\n");
    }
    rows.push_back({{"engine", driver::name_of(row.engine)},
                    {"tolerance", row.tolerance},
                    {"threads", row.threads},
                    {"trajectories", row.sample},
                    {"trajectories_per_second", row.trajectories_per_second},
                    {"steps_per_second", row.steps_per_second},
                    {"evaluations_per_second", row.evaluations_per_second},
                    {"error", row.error}});
    if (arguments.json) return;
    fmt::print("{:6}  {:9.2g}  {:7}  {:14.3g}  {:10.3g}  {:13.3g}  {:8.2g}\n", driver::name_of(row.engine),
               row.tolerance, row.threads, row.trajectories_per_second, row.steps_per_second,
               row.evaluations_per_second, row.error);
  });
  const Json map = ensemble ? Json() : describe_map(plan);
  if (!arguments.json && !ensemble) print_map(map);
  if (arguments.json) {
    print_json({{"instruction_set", instructions},
                {"error_measure", ensemble ? "median_relative_error" : "share_of_other_ends"},
                {"measurements", rows},
                {"map", map}});
  }
  return kDone;
}

}  // namespace

Command bench_command() {
  const auto arguments = std::make_shared<BenchArguments>();
  return {.summary = "Measure the integrators' throughput and error on this model",
          .options = arguments->sweep.options_with({{"--json", &arguments->json, "Print one JSON object"}}),
          .run = [arguments] { return print_throughput(*arguments); }};
}

}  // namespace ecosweep::cli
