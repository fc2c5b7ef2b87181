// Finds how much fishing a stock with an Allee effect can bear, and leaves the result in harvest.h5.
#include <ecosweep/ecosweep.hpp>
#include <iostream>

constexpr const char* kSweep = R"(
[model]
equations = "x' = x*(x/2 - 1)*(1 - x/10) - effort*x"

[parameters]
effort = [0.3, 0.6, 0.9, 1.2]

[initial]
x = { from = 0, to = 10 }
)";

int main() {
  try {
    const ecosweep::Result result = ecosweep::Sweep::from_text(kSweep).run("harvest.h5", {.force = true});
    const std::vector<double> efforts = result.values("effort");
    const std::vector<ecosweep::Outcome> regimes = result.outcomes("regime");
    for (std::size_t i = 0; i < efforts.size(); ++i) {
      std::cout << "effort " << efforts[i] << ": " << ecosweep::name_of(regimes[i]) << '\n';
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
