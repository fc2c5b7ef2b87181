#include "odeint_ensemble.hpp"

#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/bulirsch_stoer.hpp>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_cash_karp54.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>
#include <numbers>

namespace ecosweep::bench {
namespace {

namespace odeint = boost::numeric::odeint;

template <std::size_t kStates, class Rates>
void integrate_each(Rates rates, Stepper stepper, double tolerance, double until,
                    std::vector<double>& states) {
  using State = std::array<double, kStates>;
  const auto run = [&](auto controlled) {
    for (std::size_t first = 0; first < states.size(); first += kStates) {
      State x;
      std::copy_n(&states[first], kStates, x.begin());
      odeint::integrate_adaptive(controlled, rates, x, 0.0, until, 0.01);
      std::copy_n(x.begin(), kStates, &states[first]);
    }
  };
  const auto controlled = [&](auto method) {
    using Controlled = odeint::controlled_runge_kutta<decltype(method)>;
    return Controlled(typename Controlled::error_checker_type(0, tolerance));
  };
  switch (stepper) {
    case Stepper::dormand_prince_5:
      return run(controlled(odeint::runge_kutta_dopri5<State>()));
    case Stepper::cash_karp_5:
      return run(controlled(odeint::runge_kutta_cash_karp54<State>()));
    case Stepper::fehlberg_8:
      return run(controlled(odeint::runge_kutta_fehlberg78<State>()));
    case Stepper::bulirsch_stoer:
      return run(odeint::bulirsch_stoer<State>(0, tolerance));
  }
}

// By column, so that the compiler can use vectors along the species.
constexpr auto kCompetition = [] {
  std::array<std::array<double, kSpecies>, kSpecies> columns{};
  for (std::size_t j = 0; j < kSpecies; ++j) {
    for (std::size_t i = 0; i < kSpecies; ++i) columns[j][i] = competition(i, j);
  }
  return columns;
}();

}  // namespace

// The same equations as in problems.cpp. A slip in either shows as a large error.
void integrate_with_odeint(Model model, Stepper stepper, double tolerance, double until,
                           std::vector<double>& states) {
  switch (model) {
    case Model::food_chain:
      return integrate_each<3>(
          [](const auto& x, auto& rate, double) {
            const double grazed = 5 * x[0] * x[1] / (1 + 2.2 * x[0]);
            const double hunted = 0.1 * x[1] * x[2] / (1 + 2 * x[1]);
            rate = {x[0] * (1 - x[0]) - grazed, grazed - hunted - 0.4 * x[1], hunted - 0.01 * x[2]};
          },
          stepper, tolerance, until, states);
    case Model::square_root:
      return integrate_each<2>(
          [](const auto& x, auto& rate, double) {
            const double met = std::sqrt(x[0]) * x[1];
            rate = {2 * x[0] * (1 - x[0]) - 2 * met, 3.6 * met - 2 * x[1]};
          },
          stepper, tolerance, until, states);
    case Model::exponential:
      return integrate_each<2>(
          [](const auto& x, auto& rate, double) {
            const double eaten = (1 - std::exp(-2 * x[0])) * x[1];
            rate = {x[0] * (1 - 0.5 * x[0]) - eaten, eaten - 0.6 * x[1]};
          },
          stepper, tolerance, until, states);
    case Model::seasonal:
      return integrate_each<2>(
          [](const auto& x, auto& rate, double t) {
            const double infected = 476 * (1 + 0.05 * std::cos(2 * std::numbers::pi * t)) * x[0] * x[1];
            rate = {0.02 * (1 - x[0]) - infected, infected - 28.02 * x[1]};
          },
          stepper, tolerance, until, states);
    case Model::twenty_species:
      return integrate_each<kSpecies>(
          [](const auto& x, auto& rate, double) {
            std::array<double, kSpecies> crowding{};
            for (std::size_t j = 0; j < kSpecies; ++j) {
              for (std::size_t i = 0; i < kSpecies; ++i) crowding[i] += kCompetition[j][i] * x[j];
            }
            for (std::size_t i = 0; i < kSpecies; ++i) rate[i] = x[i] * (1 - crowding[i]);
          },
          stepper, tolerance, until, states);
  }
}

}  // namespace ecosweep::bench
