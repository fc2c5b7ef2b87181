// The regime map as a user makes it today: an Odeint loop under OpenMP, a fixed horizon and thresholds.
#pragma once

#include <vector>

namespace ecosweep::bench {

/// One trajectory of the Rosenzweig-MacArthur map: its parameters and start, and what the last fifth of it
/// showed.
struct MapTrajectory {
  double capacity = 0, mortality = 0;
  double prey = 0, predators = 0;
  double most_predators = 0;
  double swing = 0;  ///< The range of the prey, as a share of its highest value.
};

void run_to_horizon(std::vector<MapTrajectory>& trajectories, double horizon, double tolerance);

}  // namespace ecosweep::bench
