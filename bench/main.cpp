// Takes Google Benchmark's flags. Or, with `--sweeps FOLDER`, writes the sweep files for the peers outside
// C++.
#include <filesystem>
#include <fstream>

#include "problems.hpp"

int main(int count, char** arguments) {
  namespace bench = ecosweep::bench;
  if (count == 3 && std::string_view(arguments[1]) == "--sweeps") {
    const std::filesystem::path folder = arguments[2];
    for (const bench::Problem& problem : bench::ensemble_problems())
      std::ofstream(folder / (problem.name + ".toml")) << problem.sweep;
    std::ofstream(folder / "regime_map.toml") << bench::regime_map_sweep(512);
    std::ofstream(folder / "pendulum.toml") << bench::pendulum_sweep();
    return 0;
  }
  benchmark::Initialize(&count, arguments);
  if (benchmark::ReportUnrecognizedArguments(count, arguments)) return 2;
  bench::register_parts();
  bench::register_ensembles();
  bench::register_regime_map();
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
