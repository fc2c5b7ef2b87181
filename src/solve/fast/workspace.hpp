// What all the jobs of one tile share: the pools, and the scalar rates.
#pragma once

#include "classify/field.hpp"
#include "solve/fast/kernels.hpp"
#include "solve/fast/point.hpp"

namespace ecosweep::solve::fast {

class Workspace {
 public:
  Workspace(const Kernels& of, const sweep::Settings& with)
      : kernels(of),
        system(of.system),
        slots(of.slots),
        settings(with),
        n(system.size()),
        fine_tolerance(std::min(with.tolerance, kLoopingTolerance)),
        loose_tolerance(with.tolerance == sweep::kDefaultTolerance ? kLooseTolerance : fine_tolerance),
        field(system) {}

  integrate::Pool& pool(Kernels::Kind kind) {
    std::unique_ptr<integrate::Pool>& made = pools[Kernels::index_of(kind)];
    if (!made) made = integrate::Pool::make(system, slots, kernels[kind]);
    return *(last_pool = made.get());
  }

  /// Whether the explicit paths that are left would all fit into the lanes of double precision.
  [[nodiscard]] bool has_few_paths() const {
    const auto& doubles = pools[Kernels::index_of({})];
    const auto& singles = pools[Kernels::index_of({.is_single = true})];
    return is_draining && doubles && singles && !doubles->empty() &&
           doubles->surplus() + singles->jobs() <= 0;
  }

  /// Has the lanes read the point's surroundings again.
  void renew(Point& point) { point.surroundings.version = ++version_; }

  /// Sets `field` to the state in a row.
  void place_field(const Point& point, Row row) {
    field.settle(point.parameters);
    if (kernels.is_forced) field.set_time(row[Slots::time], 0);
    for (std::size_t i = 0; i < n; ++i) field[i] = row[Slots::x + i];
  }
  /// Computes the slopes of a row from its state.
  void refresh_slopes(const Point& point, Row row) {
    place_field(point, row);
    field.evaluate();
    for (std::size_t i = 0; i < n; ++i) row[slots.slope + i] = field.flow(i);
  }
  /// Has a row watch a section, or none.
  void set_section(Row row, const Section* section) const {
    const bool watches = section != nullptr && section->state != kNone;
    for (std::size_t i = 0; i < n; ++i)
      row[slots.normal + i] = watches && section->state == static_cast<int>(i) ? 1 : 0;
    row[Slots::level] = watches ? section->level : HUGE_VAL;
    row[Slots::side] =
        watches ? row[Slots::x + static_cast<std::size_t>(section->state)] - section->level : 0;
  }

  const Kernels& kernels;
  const integrate::System& system;
  const Slots& slots;
  const sweep::Settings& settings;
  const std::size_t n;
  const double fine_tolerance, loose_tolerance;  ///< A tolerance that the user chose is both.
  classify::Field field;
  std::array<std::unique_ptr<integrate::Pool>, Kernels::kKinds> pools;
  integrate::Pool* last_pool = nullptr;  ///< That was asked for.
  bool is_draining = false;              ///< Whether every start has been launched.
  std::vector<Start*> ended;             ///< Starts that have left the pools for good.
  std::uint64_t searches = 0;            ///< Runs of Newton's method for an equilibrium.

 private:
  std::uint64_t version_ = 0;
};

}  // namespace ecosweep::solve::fast
