// Computes one tile of a sweep. Its values depend on the plan, the engine and the tile alone.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "classify/attractor.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::classify {

enum class Engine : std::uint8_t { simd, odeint };

/// Some starts at each of some consecutive parameter points.
struct Tile {
  std::uint64_t first_point = 0;
  std::uint64_t point_count = 0;
  std::uint64_t first_start = 0;
  std::uint64_t start_count = 0;
};

/// Why a trajectory has no verdict. The first two are `undecided`, the rest `failed`.
enum class Trouble : std::uint8_t { max_steps, max_time, not_a_number, step_collapsed, bad_start };
inline constexpr std::size_t kTroubleCount = 5;

/// Counts that add up over tiles.
struct Tally {
  std::uint64_t steps = 0;           ///< Explicit steps, rejected ones included.
  std::uint64_t implicit_steps = 0;  ///< Steps of the stiff method.
  std::uint64_t evaluations = 0;     ///< Evaluations of the rates by both.
  std::uint64_t held = 0;  ///< Trajectories on which a population was held at zero against a negative rate.
  std::array<std::uint64_t, kTroubleCount> troubles{};

  Tally& operator+=(const Tally& other) {
    steps += other.steps;
    implicit_steps += other.implicit_steps;
    evaluations += other.evaluations;
    held += other.held;
    for (std::size_t i = 0; i < kTroubleCount; ++i) troubles[i] += other.troubles[i];
    return *this;
  }
};

/// Values by trajectory run through the tile's points, and at each through its starts.
/// With `until`, only `final_state` and `tally` are filled.
struct TileResult {
  Tile tile;
  std::vector<Outcome> outcome;
  std::vector<std::int32_t> basin;                 ///< An index into the point's attractors, or -1.
  std::vector<std::vector<Attractor>> attractors;  ///< By point, in the order of the result file.
  std::vector<float> verdict_time;                 ///< Empty unless the plan stores it.
  std::vector<double> final_state;  ///< By trajectory and state. Empty unless the plan stores it.
  Tally tally;
};

struct SolverOptions {
  Engine engine = Engine::simd;
  int vector_width = 0;        ///< Doubles in a vector: 2, 4 or 8. With 0, the widest that the processor has.
  bool share_captures = true;  ///< Whether a start may stop on evidence that earlier starts gathered.
};

class Solver {
 public:
  /// Compiles the model. The plan must outlive the solver.
  explicit Solver(const sweep::Plan& plan, const SolverOptions& options = {});
  ~Solver();

  /// Safe to call from many threads. Returns nothing, within a fraction of a second, once `cancel` is set.
  [[nodiscard]] std::optional<TileResult> solve(const Tile& tile,
                                                const std::atomic<bool>* cancel = nullptr) const;

  /// Names the kind of processor that the code was compiled for. Results of different kinds may differ in
  /// their last digits.
  [[nodiscard]] std::string processor() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace ecosweep::classify
