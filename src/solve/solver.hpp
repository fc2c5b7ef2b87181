// Computes one tile of a sweep. Its values depend on the plan, the engine and the tile alone.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "result/tile.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::solve {

enum class Engine : std::uint8_t { simd, odeint };

/// When the fast pass runs first, on a model that suits it. The Odeint engine never has it.
enum class FastUse : std::uint8_t { if_large, always, never };

struct SolverOptions {
  Engine engine = Engine::simd;
  int vector_width = 0;        ///< Doubles in a vector: 2, 4 or 8. With 0, the widest that the processor has.
  bool share_captures = true;  ///< Whether a start may stop on evidence that earlier starts gathered.
  bool evidence = false;       ///< Whether to fill `TileResult::evidence`. It changes no other value.
  // A reduction turns itself off for the solvers that it makes.
  bool reduce_counters = true;
  bool reduce_totals = true;
  FastUse fast_pass = FastUse::if_large;
};

class Reduction;

class Solver {
 public:
  /// Compiles the model. The plan must outlive the solver.
  explicit Solver(const sweep::Plan& plan, const SolverOptions& options = {});
  ~Solver();

  /// Safe to call from many threads. Returns nothing, within a fraction of a second, once `cancel` is set.
  [[nodiscard]] std::optional<result::TileResult> solve(const result::Tile& tile,
                                                        const std::atomic<bool>* cancel = nullptr) const;

  /// The same for the points and starts of another plan, which has the same model and settings.
  [[nodiscard]] std::optional<result::TileResult> solve(const sweep::Plan& plan, const result::Tile& tile,
                                                        const std::atomic<bool>* cancel) const;

  /// Names the kind of processor that the code was compiled for. Results of different kinds may differ in
  /// their last digits.
  [[nodiscard]] std::string processor() const;

 private:
  struct Parts;
  const sweep::Plan& plan_;
  SolverOptions options_;
  // It has one of the two.
  std::unique_ptr<Reduction> reduction_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace ecosweep::solve
