#include "integrate/methods/method.hpp"

#include <algorithm>

#include "integrate/methods/taylor.hpp"

namespace ecosweep::integrate {

Method choose_method(const System& system, const sweep::Settings& settings) {
  // Long steps of a high order interpolate badly, and misjudge their error at a kink.
  if (!system.is_quick() || system.has_kinks()) return Method::of(dormand_prince_5());
  // Jorba and Zou's order, plus one for the work of a step that does not grow with it.
  const int order = std::clamp(static_cast<int>(std::ceil(-std::log(settings.tolerance) / 2)) + 2, 4, 20);
  constexpr std::size_t kQuickToCompile = 8000;
  if (taylor_cost(system, order).value_or(SIZE_MAX) <= kQuickToCompile) return {nullptr, order};
  constexpr double kHighOrderTolerance = 1e-6;
  return Method::of(settings.tolerance < kHighOrderTolerance ? dormand_prince_8() : dormand_prince_5());
}

}  // namespace ecosweep::integrate
