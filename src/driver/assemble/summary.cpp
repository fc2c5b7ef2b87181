#include "driver/assemble/summary.hpp"

#include <algorithm>

namespace ecosweep::driver {
namespace {

// Values read at a time, so that a result larger than memory can be summarised.
constexpr std::uint64_t kBlockValues = 1 << 20;

OutcomeCounts count_codes(const store::ResultFile& file, const std::string& variable) {
  OutcomeCounts counts{};
  const std::uint64_t size = file.size(variable);
  for (std::uint64_t first = 0; first < size; first += kBlockValues) {
    for (const std::int8_t code :
         file.read<std::int8_t>(variable, first, std::min(kBlockValues, size - first))) {
      if (code > 0) ++counts[static_cast<std::uint8_t>(code)];
    }
  }
  return counts;
}

std::uint64_t count_points_with_lone_attractor(const store::ResultFile& file) {
  const std::uint64_t points = file.size("regime");
  if (points == 0 || file.size("outcome") <= points) return 0;
  const std::uint64_t slots = std::max<std::uint64_t>(file.size("attractor_fraction") / points, 1);
  // Between the shares of one start and of two.
  const double lone_share = 1.5 * static_cast<double>(points) / static_cast<double>(file.size("outcome"));
  const std::uint64_t block = kBlockValues / slots + 1;
  std::uint64_t found = 0;
  for (std::uint64_t first = 0; first < points; first += block) {
    const std::uint64_t count = std::min(block, points - first);
    const auto stable_count = file.read<std::int32_t>("attractor_count", first, count);
    const auto fraction = file.read<float>("attractor_fraction", first * slots, count * slots);
    for (std::uint64_t row = 0; row < count; ++row) {
      // The stable attractors come first.
      const auto stable = std::span(fraction).subspan(
          row * slots, std::min(static_cast<std::uint64_t>(stable_count[row]), slots));
      if (std::ranges::any_of(stable, [&](float share) { return share < lone_share; })) ++found;
    }
  }
  return found;
}

}  // namespace

Summary& Summary::operator+=(const Summary& other) {
  for (std::size_t code = 0; code < regimes.size(); ++code) {
    regimes[code] += other.regimes[code];
    outcomes[code] += other.outcomes[code];
  }
  points_with_lone_attractor += other.points_with_lone_attractor;
  return *this;
}

Summary summarise(const store::ResultFile& file) {
  if (!file.has("regime")) return {};
  return {count_codes(file, "regime"), count_codes(file, "outcome"), count_points_with_lone_attractor(file)};
}

}  // namespace ecosweep::driver
