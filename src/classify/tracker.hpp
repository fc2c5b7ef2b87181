#pragma once

#include "classify/aperiodic/aperiodic_test.hpp"
#include "classify/equilibrium/search.hpp"
#include "classify/periodic/shooter.hpp"
#include "classify/return_map/envelope_following.hpp"

namespace ecosweep::classify {

/// Follows one trajectory at a time until its end is certain.
class Tracker {
 public:
  Tracker(const integrate::System& system, const integrate::Layout& layout, const sweep::Settings& settings)
      : history_(system, layout, settings),
        field_(system),
        equilibria_(history_, field_),
        returns_(history_),
        envelope_(history_),
        shooter_(history_, field_),
        aperiodic_(history_, field_) {}

  /// Turns to a parameter point.
  void visit(const integrate::ParameterPoint& parameter_point, KnownAttractors& known);
  Task<Verdict> follow(std::uint64_t start_index, std::span<const double> start);

  History& history() { return history_; }

 private:
  using Ending = std::optional<Verdict>;

  bool is_forced();
  void begin();
  [[nodiscard]] integrate::Request next_request();
  [[nodiscard]] bool leaves_loops(Stop stop) const;
  void resume_from_jump();
  Ending checkpoint();
  void choose_section();
  void set_section(const std::optional<Section>& section);
  Ending cross();
  Ending take_return();
  [[nodiscard]] std::size_t lag_to_shoot() const;
  Ending take_shot(bool found);
  Ending try_known_cycles();
  Ending after_return();
  Ending claim(Verdict verdict, double last, const Flags& invaders);
  Ending claim_for_equilibrium(Ending verdict);
  Task<Verdict> end_heteroclinic();

  History history_;
  Field field_;
  EquilibriumSearch equilibria_;
  Returns returns_;
  EnvelopeFollowing envelope_;
  Shooter shooter_;
  AperiodicTest aperiodic_;

  std::optional<Section> section_;
  Extent window_;  // Since the last checkpoint.
  Extent loop_;    // Since the last return.
  Extent loops_;   // Since the first crossing of this section.
  Values window_start_;
  double first_crossing_ = 0;
  std::size_t crossings_ = 0, crossings_at_checkpoint_ = 0;
  std::size_t next_shot_ = 0, closed_returns_ = 0;
  double window_steps_ = 0, next_checkpoint_ = 0;
  double amplitude_ = 1;
  double loop_time_ = 0;  // Of the longest recent loop.
  bool has_lost_ = false, centred_ = false, searches_ = false;
};

}  // namespace ecosweep::classify
