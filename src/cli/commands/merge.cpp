#include "driver/merge.hpp"

#include "cli/output_argument.hpp"

namespace ecosweep::cli {
namespace {

struct MergeArguments {
  std::vector<std::string> parts;
  OutputArgument output;
};

int merge_parts(const MergeArguments& arguments) {
  const InterruptWatch watch;
  ProgressBar bar(arguments.output.quiet);
  const driver::RunOptions options = arguments.output.run_options(bar);
  const std::vector<std::filesystem::path> parts(arguments.parts.begin(), arguments.parts.end());
  const driver::MergeReport report = driver::merge(parts, options);
  return arguments.output.conclude(report.plan, report.run, options);
}

}  // namespace

Command merge_command() {
  const auto arguments = std::make_shared<MergeArguments>();
  return {.summary = "Join the shards of a sweep into one result",
          .options =
              arguments->output.options_after({{.names = "PART",
                                                .target = &arguments->parts,
                                                .help = "Every file that `run --shard` wrote, in any order",
                                                .required = true},
                                               {.names = "-o,--output",
                                                .target = &arguments->output.path,
                                                .help = "The result file",
                                                .value_name = "OUT.h5",
                                                .required = true}}),
          .run = [arguments] { return merge_parts(*arguments); },
          .footer = "For example:\n  ecosweep merge herd.*-of-8.h5 -o herd.h5"};
}

}  // namespace ecosweep::cli
