#include "solve/fast/return_map/envelope_jump.hpp"

namespace ecosweep::solve::fast {

std::optional<Values> envelope_jump(const Returns& returns, std::size_t states, std::size_t lag,
                                    bool may_grow) {
  if (lag == 0 || lag > kLongestLagOfJump) return std::nullopt;
  // Two spans of whole periods, after one in which the fast directions have settled.
  const std::size_t span = std::min(returns.count() / (3 * lag), kLongestSpanOfJump) * lag;
  if (span < std::max(kShortestSpanOfJump, 2 * lag)) return std::nullopt;
  Values late(states), early(states), change(states), bend(states);
  const double periods = static_cast<double>(span) / static_cast<double>(lag);
  for (std::size_t i = 0; i < states; ++i) {
    late[i] = returns.y(0)[i] - returns.y(span)[i];
    early[i] = returns.y(span)[i] - returns.y(2 * span)[i];
    change[i] = late[i] - early[i];
    // A rotation that happens to close over the span is no drift.
    bend[i] = periods * (returns.y(0)[i] - returns.y(lag)[i]) - late[i];
  }
  const double length = numerics::largest_size(late);
  if (!(numerics::largest_size(bend) < length / 2) ||
      (!may_grow && length > 1.05 * numerics::largest_size(early)))
    return std::nullopt;
  const double spans = std::min({kChangeInJump * length / numerics::largest_size(change),
                                 kLongestJump * returns.size(span) / length, kMostSpansJumped});
  if (!(spans > 2)) return std::nullopt;
  for (double& entry : late) entry *= spans;
  return late;
}

}  // namespace ecosweep::solve::fast
