#pragma once

#include <filesystem>
#include <optional>

#include "driver/assemble/summary.hpp"
#include "driver/schedule/team.hpp"
#include "store/journal/journal.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::driver {

/// Writes the result of the tiles in a journal, in memory that does not grow with the sweep. Returns nothing
/// if the team is stopped first.
std::optional<Summary> assemble(const sweep::Plan& plan, const store::Journal& journal,
                                const std::filesystem::path& path, Team& team);

}  // namespace ecosweep::driver
