// Apart from the rest of the driver, so that a program with a solver of its own need not link LLVM.
#include "driver/run.hpp"

namespace ecosweep::driver {

RunReport run(const sweep::Plan& plan, const RunOptions& options) {
  return run(plan, options, [&] {
    solve::SolverOptions choices;
    choices.engine = options.engine;
    const auto solver = std::make_shared<const solve::Solver>(plan, choices);
    return TileSolver{[solver](const result::Tile& tile, const std::atomic<bool>* cancel) {
                        return solver->solve(tile, cancel);
                      },
                      solver->processor()};
  });
}

}  // namespace ecosweep::driver
