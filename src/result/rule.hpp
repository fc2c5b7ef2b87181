// The stopping rules. Each has a row of the same name in docs/outcomes.md.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace ecosweep::result {

/// What ended a trajectory. Result files hold these codes, so a new rule goes at the end.
enum class Rule : std::int8_t {
  none = 0,
  // Why there is no verdict, in the order of `Trouble`.
  max_steps = 1,
  max_time = 2,
  not_a_number = 3,
  step_collapsed = 4,
  bad_start = 5,
  // Each of the rest has a file of its name.
  start_at_equilibrium = 6,
  stable_equilibrium = 7,
  zero_eigenvalue = 8,
  line_of_equilibria = 9,
  steady_decline = 10,
  weak_focus = 11,
  saddle = 12,
  limit_cycle = 13,
  unstable_cycle = 14,
  neutral_cycle = 15,
  trapping_interval = 16,
  torus = 17,
  chaos = 18,
  known_set = 19,
  heteroclinic_loop = 20,
  escape = 21,
  growing_oscillation = 22,
  growing_counter = 23,
  steady_growth = 24,
  saddle_loop = 25,
  // These belong to the fast pass.
  volterra_function = 26,
  shrinking_spiral = 27,
  transient_chaos = 28,
  steady_approach = 29,
};

/// Indexed by code.
inline constexpr auto kRuleNames = std::to_array<std::string_view>({
    "none",
    "max_steps",
    "max_time",
    "not_a_number",
    "step_collapsed",
    "bad_start",
    "start_at_equilibrium",
    "stable_equilibrium",
    "zero_eigenvalue",
    "line_of_equilibria",
    "steady_decline",
    "weak_focus",
    "saddle",
    "limit_cycle",
    "unstable_cycle",
    "neutral_cycle",
    "trapping_interval",
    "torus",
    "chaos",
    "known_set",
    "heteroclinic_loop",
    "escape",
    "growing_oscillation",
    "growing_counter",
    "steady_growth",
    "saddle_loop",
    "volterra_function",
    "shrinking_spiral",
    "transient_chaos",
    "steady_approach",
});

constexpr std::string_view name_of(Rule rule) {
  const auto code = static_cast<std::size_t>(static_cast<std::uint8_t>(rule));
  return code < kRuleNames.size() ? kRuleNames[code] : "unknown";
}

/// Whether the rule ends a trajectory on an attractor, and not as `undecided` or `failed`.
constexpr bool gives_verdict(Rule rule) { return rule > Rule::bad_start; }

}  // namespace ecosweep::result
