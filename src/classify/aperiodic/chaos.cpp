// In chaos neighbours diverge steadily, while the trajectory keeps to one bounded set.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify::rules {

Finding chaos(const History& history, const Window& window) {
  using namespace thresholds::chaos;
  const auto& [first, second] = window.halves;
  Values shifts;
  for (std::size_t i = 0; i < history.n; ++i) {
    const double least_range =
        thresholds::torus::kLeastSpread / kLargestShift * history.unit(i, window.whole);
    const double range = std::min(first.range(i), second.range(i)) + least_range;
    if (!history.system.is_angle(i))
      shifts.push_back(history.difference(i, first.high[i], second.high[i]) / range);
  }
  return Finding(Rule::chaos)
      .note("returns in the window", static_cast<double>(window.points.size()))
      .above("spread of the returns", window.spread(history), 1)
      .above("e-foldings in its first half", window.early, kGrowth)
      .above("e-foldings in its second half", window.late, kGrowth)
      .below("shift of the peaks", largest_size(shifts), kLargestShift);
}

Finding lasting_chaos(const History& history, Finding finding, const result::Attractor& set,
                      std::size_t served) {
  using namespace thresholds::chaos;
  const KnownAttractors& known = *history.known;
  const bool rival =
      !known.cycles().empty() ||
      std::ranges::count(known.equilibria(), Equilibrium::Kind::sink, &Equilibrium::kind) > 0 ||
      std::ranges::any_of(known.attractors(), [](const result::Attractor& other) {
        return other.stable && other.outcome != Outcome::chaos;
      });
  finding.none("starts that have left this set", known.is_transient(set) ? 1 : 0);
  const auto returns = static_cast<double>(served);
  if (const double spent = history.trajectory.budget_spent(); spent > kShareOfBudget)
    return finding.note("returns since", returns).above("share of the budget spent", spent, kShareOfBudget);
  return finding.above("returns since", returns,
                       static_cast<double>(rival ? kConfirmationWithRival : kConfirmation) - 1);
}

}  // namespace ecosweep::classify::rules
