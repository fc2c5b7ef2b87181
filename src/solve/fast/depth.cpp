#include "solve/fast/depth.hpp"

#include "integrate/pools/trial_step.hpp"

namespace ecosweep::solve::fast {
namespace {

// Between two looks a population moves by at most this many e-foldings.
constexpr double kMostDrift =
    kStepsBetweenLooks * integrate::kFoldingsPerStep + 1.2 * integrate::kMostFoldingsInStep;
// Logarithms in the lane: where a magnified population is put, and the lowest that is safe.
constexpr double kHeld = -400, kLowest = -680 + kMostDrift;
constexpr double kNegligible = 1e-100;
static_assert(kHeld + kMostDrift < -231, "A magnified population must stay negligible.");

}  // namespace

bool Depth::adjust(Workspace& work, const Point& point, Row row, bool is_stiff) {
  static const double held = std::exp(kHeld);
  const std::size_t n = work.n;
  const auto is_tiny = [&](std::size_t i) {
    return work.system.is_population(i) && row[Slots::x + i] < kNegligible;
  };
  bool needed = !shifts_.empty();
  for (std::size_t i = 0; i < n; ++i) needed = needed || (is_tiny(i) && row[Slots::x + i] < held);
  if (!needed) return true;

  // Compartments that feed each other keep their ratios, so with one of them all are magnified alike.
  Values logarithms(n), per_head(n);
  double highest = -HUGE_VAL;
  bool together = false;
  work.place_field(point, row);
  work.field.evaluate();
  for (std::size_t i = 0; i < n; ++i) {
    if (!is_tiny(i)) continue;
    logarithms[i] = std::log(row[Slots::x + i]) + (*this)[i];
    per_head[i] = work.field.flow(i) / row[Slots::x + i];
    highest = std::max(highest, logarithms[i]);
    together = together || work.system.is_floored(i);
  }
  shifts_.assign(n, 0);
  bool any = false;
  for (std::size_t i = 0; i < n; ++i) {
    if (!is_tiny(i)) continue;
    shifts_[i] = std::min((together ? highest : logarithms[i]) - kHeld, 0.0);
    if (!(logarithms[i] - shifts_[i] > kLowest)) return false;
    any = any || shifts_[i] < 0;
    const double x = std::exp(logarithms[i] - shifts_[i]);
    row[work.slots.slope + i] *= x / row[Slots::x + i];
    row[Slots::x + i] = x;
  }
  if (!any) shifts_.clear();

  work.place_field(point, row);
  work.field.evaluate();
  work.field.measure();
  for (std::size_t i = 0; i < n; ++i) {
    if (!is_tiny(i)) continue;
    const double x = row[Slots::x + i];
    const double terms = work.field.magnitude(i) / (work.system.is_logarithm(i) ? 1 : x);
    if (!(std::abs(work.field.flow(i) / x - per_head[i]) <= 1e-9 * terms)) return false;
    if (!is_stiff) row[work.slots.slope + i] = work.field.flow(i);
  }
  return true;
}

}  // namespace ecosweep::solve::fast
