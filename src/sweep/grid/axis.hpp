#pragma once

#include <cstdint>
#include <vector>

namespace ecosweep::sweep {

/// Evenly spaced values, by difference or by ratio, with both ends included. Each is the double nearest to
/// what the ends give as decimals: an axis from 0.1 to 1 holds 0.3, and one through zero holds 0.
std::vector<double> spaced_values(double from, double to, std::uint64_t points, bool logarithmic);

}  // namespace ecosweep::sweep
