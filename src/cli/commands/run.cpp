#include <fmt/core.h>

#include <charconv>

#include "cli/commands/plot.hpp"
#include "cli/output_argument.hpp"
#include "cli/sweep_argument.hpp"
#include "cli/terminal/terminal.hpp"
#include "cli/terminal/terminal_map.hpp"
#include "driver/mpi/ranks.hpp"
#include "ecosweep/errors.hpp"

namespace ecosweep::cli {
namespace {

struct RunArguments {
  SweepArgument sweep;
  OutputArgument output;
  std::string engine = "simd";
  std::string shard;
  bool plot = false;
};

store::Shard parse_shard(const std::string& text) {
  // More than the largest job array that schedulers allow.
  constexpr std::uint32_t kMostShards = 10'000'000;
  store::Shard shard;
  if (text.empty()) return shard;
  const auto parse = [](std::string_view digits, std::uint32_t& number) {
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    return error == std::errc() && end == digits.data() + digits.size();
  };
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos || !parse(text.substr(0, slash), shard.index) ||
      !parse(text.substr(slash + 1), shard.count) || shard.index < 1 || shard.index > shard.count ||
      shard.count > kMostShards) {
    throw InputError(
        fmt::format("--shard is `{}`, but must be I/N with I from 1 to N, as in --shard 3/8", text));
  }
  return shard;
}

// The shards of a job array would otherwise all write one file.
std::string default_output(const std::filesystem::path& sweep, store::Shard shard) {
  const std::string stem = sweep.stem().string();
  return shard.count == 1 ? stem + ".h5" : fmt::format("{}.{}-of-{}.h5", stem, shard.index, shard.count);
}

// The result is safe by now, so a picture that cannot be drawn does not fail the run.
void show_result(const std::filesystem::path& result) {
  fmt::print("{}", terminal_map(store::ResultFile(result), terminal_columns(stdout), wants_colour(stdout)));
  static_cast<void>(std::fflush(stdout));
  try {
    plot_result({.result = result.string()});
  } catch (const std::runtime_error& error) {
    fmt::print(stderr, "warning: no picture was drawn: {}\n", error.what());
  }
}

int run_sweep(RunArguments& arguments) {
  std::optional<InterruptWatch> watch(std::in_place);
  const store::Shard shard = parse_shard(arguments.shard);
  OutputArgument& output = arguments.output;
  if (output.path.empty()) output.path = default_output(arguments.sweep.path, shard);
  ProgressBar bar(output.quiet);
  driver::RunOptions options = output.run_options(bar);
  options.engine = arguments.engine == "odeint" ? solve::Engine::odeint : solve::Engine::simd;
  options.shard = shard;
  const sweep::Plan plan = arguments.sweep.load();
  warn_of_structure(plan);
  std::error_code ignored;
  if (std::filesystem::equivalent(output.path, arguments.sweep.path, ignored))
    throw InputError(fmt::format(
        "the result would replace {}, which the sweep comes from. Name another with -o", output.path));

  const std::unique_ptr<driver::Ranks> ranks = driver::join_ranks(output.path);
  options.ranks = ranks.get();
  const driver::RunReport report = driver::run(plan, options);
  bar.clear();
  const int status = output.conclude(plan, report, options);
  if (report.end == driver::RunReport::End::written && arguments.plot) {
    watch.reset();
    show_result(options.output);
  }
  return status;
}

}  // namespace

Command run_command() {
  const auto arguments = std::make_shared<RunArguments>();
  return {.summary = "Run a sweep, or resume one that was interrupted",
          .options = arguments->sweep.options_with(arguments->output.options_after(
              {{"-o,--output", &arguments->output.path,
                "The result file; by default, the sweep's name with .h5", "OUT.h5"},
               {"--plot", &arguments->plot, "Show the map here, and draw it as a PNG beside the result"},
               {"--engine",
                &arguments->engine,
                "The integrator: simd (the default), or odeint as a check",
                "ENGINE",
                {"simd", "odeint"}},
               {"--shard", &arguments->shard, "Compute only part I of N, for `merge` to join", "I/N"}})),
          .run = [arguments] { return run_sweep(*arguments); },
          .footer =
              "Under mpirun or srun, the ranks share the work. For example:\n"
              "  ecosweep run sweeps/herd.toml --set alpha=0.6 --plot"};
}

}  // namespace ecosweep::cli
