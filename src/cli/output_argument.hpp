#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "cli/terminal/interrupt.hpp"
#include "cli/terminal/progress_bar.hpp"
#include "driver/run.hpp"

namespace ecosweep::cli {

/// The options and the manners of the commands that write a result.
struct OutputArgument {
  std::string path;
  int threads = 0;
  bool force = false;
  bool quiet = false;

  /// A command's own options, followed by those that fill this. Its own must include one for `path`.
  std::vector<Option> options_after(std::vector<Option> own);

  /// They report to `bar`, and heed an `InterruptWatch`.
  [[nodiscard]] driver::RunOptions run_options(ProgressBar& bar) const;

  /// Says how the work ended, and returns the exit status.
  [[nodiscard]] int conclude(const sweep::Plan& plan, const driver::RunReport& report,
                             const driver::RunOptions& options) const;
};

}  // namespace ecosweep::cli
