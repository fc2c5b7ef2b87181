#include "odeint_map.hpp"

#include <array>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

namespace ecosweep::bench {

void run_to_horizon(std::vector<MapTrajectory>& trajectories, double horizon, double tolerance) {
  using State = std::array<double, 2>;
  using Controlled =
      boost::numeric::odeint::controlled_runge_kutta<boost::numeric::odeint::runge_kutta_dopri5<State>>;
  // Without an absolute tolerance, a dying predator would be followed to underflow.
  const Controlled::error_checker_type checker(1e-3 * tolerance, tolerance);
#pragma omp parallel for schedule(dynamic, 64)
  for (MapTrajectory& one : trajectories) {
    const auto rates = [crowding = 1 / one.capacity, m = one.mortality](const State& x, State& rate, double) {
      const double eaten = 2.5 * x[0] * x[1] / (1 + x[0]);
      rate = {0.8 * x[0] * (1 - x[0] * crowding) - eaten, 0.5 * eaten - m * x[1]};
    };
    State x{one.prey, one.predators};
    double lowest = HUGE_VAL;
    double highest = 0;
    one.most_predators = 0;
    boost::numeric::odeint::integrate_adaptive(Controlled(checker), rates, x, 0.0, horizon, 0.1,
                                               [&](const State& now, double time) {
                                                 if (time < 0.8 * horizon) return;
                                                 lowest = std::min(lowest, now[0]);
                                                 highest = std::max(highest, now[0]);
                                                 one.most_predators = std::max(one.most_predators, now[1]);
                                               });
    one.swing = 1 - lowest / highest;
  }
}

}  // namespace ecosweep::bench
