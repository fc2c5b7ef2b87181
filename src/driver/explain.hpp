// Why the starts of one parameter point end as they do.
#pragma once

#include <vector>

#include "result/evidence.hpp"
#include "solve/solver.hpp"

namespace ecosweep::driver {

struct ExplainedStart {
  std::uint64_t index = 0;  ///< Among the starts of the whole sweep.
  std::vector<double> state;
  Outcome outcome = Outcome::none;
  std::int32_t attractor = -1;
  result::Evidence evidence;
};

struct Explanation {
  std::vector<double> parameters;
  std::vector<result::Attractor> attractors;  ///< Those that the starts reach.
  std::vector<ExplainedStart> starts;
};

/// `part` is what `--at` picks from `whole`, and has one parameter point. Its starts are computed in their
/// tiles of `whole`, so each ends just as in a run of that.
Explanation explain(const sweep::Plan& whole, const sweep::Plan& part, solve::Engine engine);

}  // namespace ecosweep::driver
