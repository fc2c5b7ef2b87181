#include "store/disk.hpp"

#include <fmt/core.h>

#include <array>

#include "ecosweep/errors.hpp"
#include "store/layout.hpp"

namespace ecosweep::store {
namespace {

// The names, attributes and chunk indices of an otherwise empty file.
constexpr double kEmptyFileBytes = 70e3;
// A point with one attractor, in the result and in the journal. Measured on maps of equilibria and cycles.
constexpr double kTypicalPointBytes = 10;
constexpr double kTypicalPointBytesPerState = 20;
constexpr double kTypicalLabelBytes = 0.1;
// The journal takes this much for a point even when no start has a verdict.
constexpr double kLeastPointBytes = 3;

double sampled_bytes(const sweep::Plan& plan) {
  const std::vector<const sweep::Dimension*> dimensions = all_dimensions(plan);
  double total = 0;
  for (const sweep::SampledValue& value : plan.sampled_values) {
    double bytes = sizeof(double);
    for (const std::size_t dimension : value.dimensions)
      bytes *= static_cast<double>(dimensions[dimension]->size);
    total += bytes;
  }
  return total;
}

}  // namespace

DiskEstimate estimate_disk(const sweep::Plan& plan) {
  const auto points = static_cast<double>(plan.point_count());
  const double trajectories = points * static_cast<double>(plan.start_count());
  const auto states = static_cast<double>(plan.model.states.size());
  const sweep::Settings& settings = plan.settings;

  const double requested =
      trajectories * ((settings.store_final_state ? states * sizeof(double) : 0) +
                      (settings.store_verdict_time ? sizeof(float) : 0) + (settings.store_rule ? 1 : 0));
  const double classified = settings.until
                                ? 0
                                : points * (kTypicalPointBytes + kTypicalPointBytesPerState * states) +
                                      trajectories * kTypicalLabelBytes;
  const double sampled = sampled_bytes(plan);
  DiskEstimate estimate;
  estimate.result = kEmptyFileBytes + sampled + requested + classified;
  estimate.peak = estimate.result + requested + classified;
  // A table may repeat its values and so compress to nothing, but its size is that of a text file.
  estimate.least = requested + sampled / 2 + (settings.until ? 0 : points * kLeastPointBytes);
  return estimate;
}

std::string describe_bytes(double bytes) {
  constexpr std::array kUnits = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < kUnits.size(); ++unit) bytes /= 1000;
  return fmt::format("{:.{}f} {}", bytes, unit > 0 && bytes < 9.95 ? 1 : 0, kUnits[unit]);
}

void require_within_disk_limit(const sweep::Plan& plan) {
  const double peak = estimate_disk(plan).peak;
  if (peak <= kMostDiskBytes) return;
  throw InputError(
      fmt::format("the sweep would need about {} of disk, and the limit is {}. Use fewer points or samples, "
                  "or store less",
                  describe_bytes(peak), describe_bytes(kMostDiskBytes)));
}

}  // namespace ecosweep::store
