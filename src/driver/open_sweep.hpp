#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "sweep/plan.hpp"

namespace ecosweep::driver {

/// The sweep in a sweep file, an XPPAUT file or a result file. `overrides` are the arguments of `--set`, and
/// `picks` those of `--at`, which choose from the sweep as the first leave it. `whole`, if given, gets the
/// sweep before that choice. Throws `InputError`.
sweep::Plan open_sweep(const std::filesystem::path& path, std::span<const std::string> overrides = {},
                       std::span<const std::string> picks = {}, sweep::Plan* whole = nullptr);

}  // namespace ecosweep::driver
