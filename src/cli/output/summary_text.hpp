// The summary that `run`, `merge` and `info` print.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "driver/run.hpp"

namespace ecosweep::cli {

/// For example "1 start" or "65,536 starts".
std::string counted(std::uint64_t count, const std::string& noun);

/// Never 0% or 100% unless it is exactly that.
std::string percentage(std::uint64_t part, std::uint64_t whole);

/// The names of the codes, as a result file gives them or else as this release does.
class OutcomeNames {
 public:
  OutcomeNames();
  explicit OutcomeNames(const store::ResultFile& file);

  [[nodiscard]] std::string operator()(std::size_t code) const;

 private:
  std::vector<std::string> names_;
};

std::uint64_t total_of(const driver::OutcomeCounts& counts);

/// For example "4 parameter points × 32 starts = 128 trajectories".
std::string size_text(std::uint64_t points, std::uint64_t starts);

/// The share of each regime, or at a single point of each outcome.
std::string shares_text(const driver::Summary& summary, const OutcomeNames& names);

/// What to distrust in a stored result.
std::string doubts_text(const driver::Summary& summary);

/// The same just after a run, when the reasons are known too.
std::string doubts_text(const sweep::Plan& plan, const driver::RunReport& report);

/// All that `run` and `merge` print about the result that they wrote.
std::string report_text(const sweep::Plan& plan, const driver::RunReport& report,
                        const driver::RunOptions& options);

}  // namespace ecosweep::cli
