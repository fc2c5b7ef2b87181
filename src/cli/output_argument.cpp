#include "cli/output_argument.hpp"

#include <fmt/core.h>

#include "cli/output/summary_text.hpp"
#include "ecosweep/errors.hpp"

namespace ecosweep::cli {

std::vector<Option> OutputArgument::options_after(std::vector<Option> own) {
  own.insert(own.end(),
             {{"--threads", &threads, "How many threads to use; by default, one for each core", "N"},
              {"--force", &force, "Replace a finished result, or the unfinished run of another sweep"},
              {"-q,--quiet", &quiet, "Print only warnings and errors"}});
  return own;
}

driver::RunOptions OutputArgument::run_options(ProgressBar& bar) const {
  // Above the cores of any one machine. OpenMP ends the process when it cannot make a thread.
  constexpr int kMostThreads = 4096;
  if (threads < 0 || threads > kMostThreads) {
    throw InputError(fmt::format("--threads is {}, but must be from 1 to {}. Leave it out to use every core",
                                 threads, kMostThreads));
  }
  driver::RunOptions options;
  options.output = path;
  options.threads = threads;
  options.force = force;
  options.cancel = &InterruptWatch::flag();
  options.on_progress = [&bar](const driver::Progress& progress) { bar.show(progress); };
  options.on_notice = [&bar, this](const std::string& notice) {
    bar.clear();
    if (!quiet || notice.starts_with("warning")) fmt::print(stderr, "{}\n", notice);
  };
  return options;
}

int OutputArgument::conclude(const sweep::Plan& plan, const driver::RunReport& report,
                             const driver::RunOptions& options) const {
  if (report.end == driver::RunReport::End::interrupted) {
    fmt::print(stderr, "interrupted with {} done. The same command resumes from there.\n",
               percentage(report.progress.done, report.progress.total));
    return InterruptWatch::exit_status();
  }
  if (report.end == driver::RunReport::End::written && !quiet)
    fmt::print("{}", report_text(plan, report, options));
  return kDone;
}

}  // namespace ecosweep::cli
