// What a user writes today: Boost.Odeint with the model compiled in.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace ecosweep::bench {

enum class Model : std::uint8_t { food_chain, square_root, exponential, seasonal, twenty_species };
enum class Stepper : std::uint8_t { dormand_prince_5, cash_karp_5, fehlberg_8, bulirsch_stoer };

inline constexpr std::array<std::string_view, 4> kStepperNames{"dopri5", "cash_karp54", "fehlberg78",
                                                               "bulirsch_stoer"};
inline constexpr std::size_t kSpecies = 20;

/// How much species `j` holds back species `i` in the community.
constexpr double competition(std::size_t i, std::size_t j) {
  return i == j ? 1 : static_cast<double>(1 + (7 * i + 3 * j + i * j) % 17) / 64;
}

/// Replaces each start, state by state, by its state at `until`.
void integrate_with_odeint(Model model, Stepper stepper, double tolerance, double until,
                           std::vector<double>& states);

}  // namespace ecosweep::bench
