// On a torus neighbours do not diverge, and smoothly weighted averages converge faster than any power of the
// length (Das et al. 2017). So the two halves of a window agree closely, unless the returns still spiral.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify {
namespace {

struct Moments {
  double mean, spread;
};

Moments weighted_moments(const History& history, const Window& window, std::size_t half, std::size_t i) {
  const std::size_t count = window.points.size() / 2;
  std::array<double, 3> sums{};
  for (std::size_t k = 0; k < count; ++k) {
    const double place = (static_cast<double>(k) + 0.5) / static_cast<double>(count);
    const double weight = std::exp(-1 / (place * (1 - place)));
    const double offset = history.difference(i, window.points[half * count + k][i], window.points[0][i]);
    const double value = history.system.is_angle(i) ? std::sin(offset) : offset;
    sums = {sums[0] + weight, sums[1] + weight * value, sums[2] + weight * value * value};
  }
  const double mean = sums[1] / sums[0];
  return {mean, std::sqrt(std::max(sums[2] / sums[0] - mean * mean, 0.0))};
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
  return finding.below("disagreement of the halves", largest_size(disagreements), share);
}

}  // namespace ecosweep::classify
