// Takes a plan to its result file.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "driver/assemble/summary.hpp"
#include "solve/solver.hpp"
#include "store/identity.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::driver {

class Ranks;

/// Counts of trajectories.
struct Progress {
  std::uint64_t done = 0;  ///< Those of an earlier, interrupted run included.
  std::uint64_t total = 0;
  std::uint64_t resumed = 0;
  double seconds = 0;  ///< Spent on `done - resumed`.
};

struct RunOptions {
  std::filesystem::path output;
  solve::Engine engine = solve::Engine::simd;
  int threads = 0;     ///< With 0, as many as OpenMP would use.
  bool force = false;  ///< Replace a finished result, and discard the journal of a different run.
  store::Shard shard;
  Ranks* ranks = nullptr;                     ///< The processes that share the work, under an MPI launcher.
  const std::atomic<bool>* cancel = nullptr;  ///< Once set, the run stops soon and can be resumed.
  /// Called about ten times a second, and once when all is solved: from any thread, but one call at a time.
  std::function<void(const Progress&)> on_progress;
  /// Told of what a user should know at once: that the run resumes, for example.
  std::function<void(const std::string&)> on_notice;
};

struct RunReport {
  enum class End : std::uint8_t {
    interrupted,  ///< The journal keeps the finished tiles.
    written,      ///< The result is in place.
    assisted,     ///< This process worked for rank 0, which writes the result.
  };
  End end = End::interrupted;
  Progress progress;
  Summary summary;
  result::Tally tally;
};

/// Runs or resumes a sweep. Throws `InputError` if the output is refused, and `RunError` if writing fails.
RunReport run(const sweep::Plan& plan, const RunOptions& options);

/// A compiled model, as the driver sees it.
struct TileSolver {
  std::function<std::optional<result::TileResult>(const result::Tile&, const std::atomic<bool>*)> solve;
  std::string processor;
};

/// The same with any solver. It is made only once the output has been accepted, since compiling takes time.
RunReport run(const sweep::Plan& plan, const RunOptions& options,
              const std::function<TileSolver()>& make_solver);

/// As `--engine` spells it.
std::string_view name_of(solve::Engine engine);

}  // namespace ecosweep::driver
