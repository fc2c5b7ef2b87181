// On a torus neighbours do not diverge, and smoothly weighted averages converge faster than any power of the
// length (Das et al. 2017). So the two halves of a window agree closely, unless the returns still spiral.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify {
namespace {

struct Moments {
  double mean, spread;
};

double smooth_weight(std::size_t k, std::size_t count) {
  const double place = (static_cast<double>(k) + 0.5) / static_cast<double>(count);
  return std::exp(-1 / (place * (1 - place)));
}

double miss(const History& history, const Window& window, std::size_t one, std::size_t other) {
  double sum = 0;
  for (std::size_t i = 0; i < history.n; ++i)
    sum += std::pow(
        history.difference(i, window.points[one][i], window.points[other][i]) / history.unit(i, window.whole),
        2);
  return std::sqrt(sum);
}

Moments weighted_moments(const History& history, const Window& window, std::size_t half, std::size_t i) {
  const std::size_t count = window.points.size() / 2;
  std::array<double, 3> sums{};
  for (std::size_t k = 0; k < count; ++k) {
    const double weight = smooth_weight(k, count);
    const double offset = history.difference(i, window.points[half * count + k][i], window.points[0][i]);
    const double value = history.system.is_angle(i) ? std::sin(offset) : offset;
    sums = {sums[0] + weight, sums[1] + weight * value, sums[2] + weight * value * value};
  }
  const double mean = sums[1] / sums[0];
  return {mean, std::sqrt(std::max(sums[2] / sums[0] - mean * mean, 0.0))};
}

// The weighted mean distance of a return from the one `lag` later, in one half of the window.
double mean_miss(const History& history, const Window& window, std::size_t half, std::size_t lag) {
  const std::size_t count = window.points.size() / 2 - lag;
  double sum = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t first = half * (count + lag) + k;
    sum += smooth_weight(k, count) * miss(history, window, first, first + lag);
  }
  return sum;
}

// At the lag at which the returns repeat best.
double change_of_miss(const History& history, const Window& window) {
  const std::size_t last = window.points.size() - 1;
  std::size_t lag = 1;
  for (std::size_t other = 2; other <= std::min(last / 8, Returns::kLongestLag); ++other) {
    if (miss(history, window, last, last - other) < miss(history, window, last, last - lag)) lag = other;
  }
  // Returns that repeat but for their error miss by as much in each half too.
  constexpr double kErrorInTolerances = 10;
  if (miss(history, window, last, last - lag) <
      kErrorInTolerances * history.base_tolerance * std::min(history.amplitude(window.whole), 1.0))
    return 1;
  return std::abs(mean_miss(history, window, 1, lag) / mean_miss(history, window, 0, lag) - 1);
}

}  // namespace

double Window::spread(const History& history) const {
  using namespace thresholds::torus;
  double widest = 0;
  for (std::size_t i = 0; i < history.n; ++i) {
    const double unit = history.unit(i, whole);
    const double least = kLeastSpread * std::min({halves[0].range(i), halves[1].range(i), unit}) +
                         kLeastSpreadInTolerances * history.base_tolerance * unit;
    for (const Values& y : points)
      widest = std::max(widest, std::abs(history.difference(i, y[i], points[0][i])) / least);
  }
  return widest;
}

Finding rules::torus(const History& history, const Window& window) {
  using namespace thresholds::torus;
  Finding finding(Rule::torus);
  finding.note("returns in the window", static_cast<double>(window.points.size()))
      .above("spread of the returns", window.spread(history), 1)
      .below("e-foldings in the window", std::abs(window.early + window.late), window.neutral_growth())
      .below("e-foldings in its second half", std::abs(window.late), kLateGrowth);
  if (!finding) return finding;
  constexpr double kErrorInTolerances = 100;
  const double share = window.points.size() < kLongWindow ? kAgreement : kAgreementIfLong;
  Values disagreements;
  for (std::size_t i = 0; i < history.n; ++i) {
    const Moments first = weighted_moments(history, window, 0, i);
    const Moments second = weighted_moments(history, window, 1, i);
    const double error = kErrorInTolerances * history.base_tolerance * history.unit(i, window.whole);
    disagreements.push_back((first.mean - second.mean) / (first.spread + error / share));
    disagreements.push_back((first.spread - second.spread) / (first.spread + error / share));
  }
  return finding.below("disagreement of the halves", largest_size(disagreements), share)
      .below("change in how nearly the returns repeat", change_of_miss(history, window), kChangeOfMiss);
}

}  // namespace ecosweep::classify
