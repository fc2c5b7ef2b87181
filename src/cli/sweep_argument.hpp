#pragma once

#include <fmt/core.h>

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "driver/open_sweep.hpp"
#include "sweep/transformed.hpp"

namespace ecosweep::cli {

/// The SWEEP argument, `--set` and `--at`, which several commands share.
struct SweepArgument {
  std::string path;
  std::vector<std::string> overrides;
  std::vector<std::string> picks;

  /// The options that fill this, followed by a command's own.
  std::vector<Option> options_with(std::vector<Option> own = {}) {
    own.insert(
        own.begin(),
        {{.names = "SWEEP",
          .target = &path,
          .help = "A sweep file, an XPPAUT .ode file, or a result file",
          .required = true},
         {"--set", &overrides, "Override a parameter, or any section.key; VALUE is TOML", "NAME=VALUE"},
         {"--at", &picks, "Fix an axis at its nearest grid point, or pick a point or sample by number",
          "NAME=VALUE"}});
    return own;
  }

  /// Loads the sweep and prints its warnings to standard error. `whole`, if given, gets it without `--at`.
  [[nodiscard]] sweep::Plan load(sweep::Plan* whole = nullptr) const {
    sweep::Plan plan = driver::open_sweep(path, overrides, picks, whole);
    for (const std::string& warning : plan.warnings) fmt::print(stderr, "warning: {}\n", warning);
    return plan;
  }
};

/// Warns of the totals and counters that shape a map.
inline void warn_of_structure(const sweep::Plan& plan) {
  for (const std::string& note : sweep::notes_on_structure(plan)) fmt::print(stderr, "warning: {}\n", note);
}

}  // namespace ecosweep::cli
