// One trajectory of the fast pass, from its initial condition to a verdict or to being passed on.
#pragma once

#include "solve/fast/depth.hpp"
#include "solve/fast/equilibrium/equilibria.hpp"
#include "solve/fast/equilibrium/steady_approach.hpp"
#include "solve/fast/return_map/divergence_test.hpp"
#include "solve/fast/return_map/returns.hpp"
#include "solve/fast/return_map/shooting.hpp"

namespace ecosweep::solve::fast {

/// Why a start is left to the careful classifier.
enum class Doubt : std::uint8_t {
  none,
  of_start,  ///< It lacks a population, or begins outside the model's range.
  of_path,   ///< It lingers, outlasts a budget, or leaves the range.
  of_point,  ///< Something there is neutral or singular, which the other starts will meet too.
};

struct Ending {
  Doubt doubt = Doubt::none;
  int attractor = kNone;  ///< Among the point's.
  result::Rule rule = result::Rule::none;
  result::Tested tested;
  double time = 0;
  std::uint64_t steps = 0;
  double rebound = 0;
  bool has_looped = false;
  bool has_two_paces = false;  ///< Whether it has left a trough, or met a section in implicit steps.
  bool has_forgotten = false;  ///< Whether it has been on a chaotic set, after which no tolerance helps.
};

/// When it ends, it adds itself to the workspace's `ended`.
class Start : public integrate::Job {
 public:
  Start(Workspace& workspace, EquilibriumFinder& finder);

  /// Write the initial condition here, and then call `launch`.
  std::span<double> initial_condition() { return std::span(waiting_row).subspan(Slots::x, work_.n); }
  void launch(Point& point, double tolerance);

  bool attend(Row row, int zone, std::uint64_t steps) final;

  [[nodiscard]] const Ending& ending() const { return ending_; }
  [[nodiscard]] double final_state(std::size_t i) const { return x_[i] * std::exp(depth_[i]); }

 private:
  // Those that return a bool say whether the start stays in its lane.
  bool end(Row row, int attractor, result::Rule rule, const result::Tested& tested);
  bool pass_on(Doubt doubt);
  void choose_first_step(Row row);
  void close_window(Row row);
  void set_tolerance(Row row, double finest_distance) const;
  [[nodiscard]] bool suits_single(Row row) const;
  bool change_pools(Row row);
  void park(Row row);
  void resume();

  // In start_looks.cpp.
  bool look(Row row);
  bool test_sinks(Row row);
  bool search(Row row);
  void choose_section(Row row, const KnownEquilibrium* found);
  void adopt_section(Row row, int section);
  bool choose_method(Row row);

  // In start_returns.cpp.
  bool on_return(Row row);
  void note_return(Row row);
  bool test_fixed_points(Row row, std::size_t age);
  bool test_chaotic_sets(Row row);
  bool scan(Row row);
  [[nodiscard]] bool is_closing_fast() const;
  void jump(Row row, const Values& change, std::size_t lag);
  bool try_known_section(Row row);
  [[nodiscard]] bool is_worth_shooting(const Returns::Repeat& repeat, double size) const;
  [[nodiscard]] bool may_be_chaos(const Returns::Repeat& repeat, double size) const;
  [[nodiscard]] StateSet long_fading() const;
  Request request(Row row, StateSet fading);
  void end_measurement();
  void go_on();
  void after_shooting(Finding finding);
  void after_divergence_test(Finding finding);
  void claim(int attractor);

  Workspace& work_;
  EquilibriumFinder& finder_;
  const Slots& slots_;
  Point* point_ = nullptr;
  Ending ending_;

  double tolerance_ = 0;
  double earlier_time_ = 0;  ///< Before the row's time began.
  std::uint64_t steps_ = 0;
  Values x_;     ///< At the last look or return.
  Values peak_;  ///< The largest size of each state so far.
  Depth depth_;

  // Searches for equilibria.
  double next_search_ = 0;
  Values at_search_;
  double sink_distance_ = HUGE_VAL;
  int still_ = 0;
  SteadyApproach approach_;

  // The choice of method.
  bool is_stiff_ = false, is_single_ = false;
  double next_trial_ = 0, explicit_step_ = 0, credit_ = 0, time_of_look_ = 0;
  std::uint64_t steps_of_look_ = 0;

  // Returns.
  int section_ = kNone;
  std::uint64_t sections_tried_ = 0;
  Returns returns_;
  std::uint64_t steps_of_return_ = 0, steps_of_search_ = 0;
  double steps_per_loop_ = 0;
  std::size_t returns_off_sets_ = 0, next_scan_ = 0, next_divergence_test_ = 0, closing_until_ = 0,
              patience_ = 0;
  double repeat_wanted_ = 0, repeat_tried_ = 0;
  bool met_unstable_ = false;
  int jumps_ = 0;  ///< Since it took this section.
  double first_crossing_ = 0;
  Values low_, high_;        ///< Since then.
  int set_ = kNone;          ///< The chaotic set that it has been on.
  std::size_t joining_ = 0;  ///< The one that it is near,
  int on_set_ = 0;           ///< and for how many returns.
  std::unique_ptr<Shooting> shooting_;
  std::unique_ptr<DivergenceTest> divergence_test_;
};

}  // namespace ecosweep::solve::fast
