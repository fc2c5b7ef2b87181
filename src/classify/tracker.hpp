#pragma once

#include "classify/aperiodic/aperiodic_test.hpp"
#include "classify/equilibrium/search.hpp"
#include "classify/periodic/rules.hpp"
#include "classify/periodic/shooter.hpp"
#include "classify/return_map/envelope_following.hpp"

namespace ecosweep::classify {

/// Follows one trajectory at a time, and applies the stopping rules until one holds.
class Tracker {
 public:
  Tracker(const integrate::System& system, const integrate::Layout& layout, const sweep::Settings& settings)
      : history_(system, layout, settings),
        field_(system),
        equilibria_(history_, field_),
        returns_(history_),
        envelope_(history_),
        shooter_(history_, field_),
        aperiodic_(history_, field_),
        steps_(system.size()) {}

  /// Turns to a parameter point.
  void visit(const integrate::ParameterPoint& parameter_point, KnownAttractors& known);
  Task<Verdict> follow(std::uint64_t start_index, std::span<const double> start);

  History& history() { return history_; }

 private:
  bool is_forced(double origin);
  [[nodiscard]] const std::optional<Section>& section() const { return history_.map.section(); }
  void begin();
  [[nodiscard]] integrate::Request next_request();
  [[nodiscard]] bool leaves_loops(Stop stop) const;
  void resume_from_jump();
  Ending checkpoint(bool by_time);
  Ending search();
  void begin_window(bool course_too);
  void choose_logarithms();
  void set_section(const Section& section);
  Ending conclude(const Verdict& verdict);
  Ending watch_troughs(const Extent& extremes);
  void choose_section();
  void set_map(const ReturnMap& map);
  Ending cross();
  Ending take_return();
  [[nodiscard]] std::size_t lag_to_shoot() const;
  Ending take_shot(bool found);
  Ending take_neutral(Shooter::Orbit& orbit);
  Ending try_known_cycles();
  Ending after_return();
  Verdict claim(Verdict verdict, std::size_t along, double last, const Flags& invaders);
  Ending claim_for_equilibrium(Ending verdict);
  Task<Verdict> end_heteroclinic(Finding finding);
  Verdict end_unbounded(const Finding& finding);
  Verdict give_up(Stop stop);

  History history_;
  Field field_;
  EquilibriumSearch equilibria_;
  Returns returns_;
  EnvelopeFollowing envelope_;
  Shooter shooter_;
  AperiodicTest aperiodic_;

  double settled_ = 0;  // From this time on the rates are constant, or in phase with the return map.
  Troughs troughs_;
  Extent window_;  // Since the last search for an equilibrium.
  Extent course_;  // Since the last choice of a section.
  Extent loop_;    // Since the last return.
  Extent loops_;   // Since the first crossing of this section.
  Values window_start_, course_start_;
  std::optional<Finding> nearing_;  // Whether the returns seem to near a loop of saddles,
  integrate::Record steps_;         // and the steps since the last of them if they do.
  double first_crossing_ = 0;
  double first_width_ = 0;  // Of the first whole loop, across the section.
  std::size_t crossings_ = 0, crossings_at_checkpoint_ = 0;
  std::size_t next_shot_ = 0, closed_returns_ = 0;
  double window_steps_ = 0, next_checkpoint_ = 0;
  double window_time_ = 0;  // At which the window began.
  double amplitude_ = 1;
  double refinement_ = 1;  // Of the tolerance.
  double loop_time_ = 0;   // Of the longest recent loop.
  bool has_lost_ = false, centred_ = false, searches_ = false;
};

}  // namespace ecosweep::classify
