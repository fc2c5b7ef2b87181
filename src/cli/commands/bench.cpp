#include "cli/output/json.hpp"
#include "cli/sweep_argument.hpp"
#include "driver/run.hpp"
#include "driver/throughput.hpp"
#include "jit/program.hpp"

namespace ecosweep::cli {
namespace {

struct BenchArguments {
  SweepArgument sweep;
  bool json = false;
};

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
  if (arguments.json) {
    print_json({{"instruction_set", instructions},
                {"error_measure", ensemble ? "median_relative_error" : "share_of_other_ends"},
                {"measurements", rows}});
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
