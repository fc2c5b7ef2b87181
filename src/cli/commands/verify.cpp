#include "driver/verify.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cli/command.hpp"
#include "ecosweep/errors.hpp"

namespace ecosweep::cli {
namespace {

struct VerifyArguments {
  std::string path;
  std::uint64_t sample = 2000;
  std::uint64_t seed = 0;
};

int print_verification(const VerifyArguments& arguments) {
  if (arguments.sample == 0) throw InputError("--sample must be at least 1");
  const driver::Verification report = driver::verify(arguments.path, arguments.sample, arguments.seed);
  const std::uint64_t agreed = report.compared - report.disagreements.size();
  fmt::print("Recomputed {} of {} trajectories with the Odeint engine at a tolerance of {:g}.\n",
             report.compared + report.without_verdict, report.trajectories, report.tolerance);
  if (report.compared > 0) {
    // Rounded down, so that 100% means all.
    fmt::print("{} of {} agree ({:.2f}%).\n", agreed, report.compared,
               std::floor(1e4 * static_cast<double>(agreed) / static_cast<double>(report.compared)) / 100);
  }
  if (report.without_verdict > 0)
    fmt::print("{} could not be compared: only one of the two runs reached an end.\n",
               report.without_verdict);
  constexpr std::size_t kMostListed = 20;
  for (std::size_t k = 0; k < std::min(report.disagreements.size(), kMostListed); ++k) {
    const driver::Disagreement& one = report.disagreements[k];
    fmt::print("\n{}\n  stored:     {}\n  recomputed: {}\n", one.place, one.stored, one.recomputed);
  }
  if (report.disagreements.size() > kMostListed)
    fmt::print("\nAnd {} more.\n", report.disagreements.size() - kMostListed);
  if (!report.disagreements.empty())
    fmt::print(
        "\nA start at the edge of a basin, or in chaos, can go either way. If there are many, lower "
        "run.tolerance.\n");
  return kDone;
}

}  // namespace

Command verify_command() {
  const auto arguments = std::make_shared<VerifyArguments>();
  return {
      .summary = "Recompute a sample of a result with the Odeint engine, and report the agreement",
      .options = {{.names = "RESULT", .target = &arguments->path, .help = "A result file", .required = true},
                  {"--sample", &arguments->sample, "How many trajectories to recompute (default 2000)", "N"},
                  {"--seed", &arguments->seed, "Chooses another sample (default 0)", "N"}},
      .run = [arguments] { return print_verification(*arguments); }};
}

}  // namespace ecosweep::cli
