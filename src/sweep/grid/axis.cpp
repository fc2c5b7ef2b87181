#include "sweep/grid/axis.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <limits>

namespace ecosweep::sweep {
namespace {

// The shortest decimal that gives `value`, with eleven more bits.
long double as_typed(double value) {
  const std::string text = fmt::format("{}", value);
  long double wide = value;
  std::from_chars(text.data(), text.data() + text.size(), wide);
  return wide;
}

}  // namespace

std::vector<double> spaced_values(double from, double to, std::uint64_t points, bool logarithmic) {
  std::vector<double> values(points, from);
  if (points == 1) return values;
  const long double first = as_typed(from);
  const long double last = as_typed(to);
  const long double log_ratio = logarithmic ? std::log(last / first) : 0;
  const auto steps = static_cast<long double>(points - 1);
  constexpr long double kRounding = 8 * std::numeric_limits<long double>::epsilon();
  for (std::uint64_t i = 1; i + 1 < points; ++i) {
    const auto done = static_cast<long double>(i);
    if (logarithmic) {
      values[i] = static_cast<double>(first * std::exp(log_ratio * done / steps));
    } else {
      const long double sum = first * (steps - done) + last * done;
      values[i] = std::abs(sum) <= kRounding * std::abs(last * done) ? 0 : static_cast<double>(sum / steps);
    }
  }
  values.back() = to;
  return values;
}

}  // namespace ecosweep::sweep
