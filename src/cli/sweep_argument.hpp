#pragma once

#include <fmt/core.h>

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::cli {

/// The SWEEP argument and `--set`, which several commands share.
struct SweepArgument {
  std::string path;
  std::vector<std::string> overrides;

  /// The options that fill this, followed by a command's own.
  std::vector<Option> options_with(std::vector<Option> own = {}) {
    own.insert(own.begin(), {{.names = "SWEEP",
                              .target = &path,
                              .help = "A sweep file, or an XPPAUT .ode file",
                              .required = true},
                             {"--set", &overrides, "Override a parameter, or any section.key; VALUE is TOML",
                              "NAME=VALUE"}});
    return own;
  }

  /// Loads the sweep and prints its warnings to standard error.
  [[nodiscard]] sweep::Plan load() const {
    sweep::Plan plan = sweep::load_file(path, overrides);
    for (const std::string& warning : plan.warnings) fmt::print(stderr, "warning: {}\n", warning);
    return plan;
  }
};

}  // namespace ecosweep::cli
