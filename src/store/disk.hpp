#pragma once

#include <string>

#include "sweep/plan.hpp"

namespace ecosweep::store {

/// In bytes. How many attractors there are, and how well they compress, is known only afterwards.
struct DiskEstimate {
  double result = 0;  ///< A typical size of the result file.
  double peak = 0;    ///< A typical size of the journal and the result together, just before the run ends.
  double least = 0;   ///< No run of the plan peaks lower.
};

DiskEstimate estimate_disk(const sweep::Plan& plan);

/// The largest file of ext4, and weeks of work for a large machine.
inline constexpr double kMostDiskBytes = 16e12;

/// Throws `InputError` for a plan whose peak is above `kMostDiskBytes`.
void require_within_disk_limit(const sweep::Plan& plan);

/// For example "1.2 GB".
std::string describe_bytes(double bytes);

}  // namespace ecosweep::store
