// What a run and a merge have in common: claiming an output, and turning its full journal into the result.
#pragma once

#include <optional>

#include "driver/run.hpp"
#include "driver/schedule/team.hpp"
#include "store/output.hpp"

namespace ecosweep::driver {

/// Throws `InputError` for a plan too large to store.
store::JournalHeader describe_run(const sweep::Plan& plan, store::Identity identity);

/// Calls `gather` to fill the journal of `options.output`, and then writes and publishes the result, unless
/// the team has been stopped.
RunReport gather_and_publish(const sweep::Plan& plan, const store::JournalHeader& run,
                             const RunOptions& options,
                             const std::function<void(store::Journal&, Team&)>& gather);

}  // namespace ecosweep::driver
