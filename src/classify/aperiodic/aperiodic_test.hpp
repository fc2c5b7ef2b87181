#pragma once

#include "classify/aperiodic/rules.hpp"
#include "classify/return_map/orbit_meter.hpp"

namespace ecosweep::classify {

/// Gathers ever longer windows of a trajectory whose returns never repeat, and applies the rules for a torus
/// and for chaos.
class AperiodicTest {
 public:
  AperiodicTest(History& history, Field& field)
      : history_(history), meter_(history, field), record_(history.n) {}

  /// Forgets what it has seen, and waits before it begins again.
  void reset();
  /// Where the steps must be recorded, or null while it waits.
  integrate::Record* record() { return running_ ? &record_ : nullptr; }
  /// Takes in the latest return.
  Ending add(const Returns& returns);
  /// Whether the last call moved the trajectory, by removing a population that is certain to vanish.
  [[nodiscard]] bool moved_trajectory() const { return moved_trajectory_; }
  /// Whether it has seen chaos, and waits to see if that lasts.
  [[nodiscard]] bool is_confirming() const { return candidate_.has_value(); }

  /// After a verdict. If the trajectory had been in chaos and has ended otherwise, that chaos is no
  /// attractor.
  void witness(const Verdict& verdict);

 private:
  // What two windows have shown, while it waits to be confirmed.
  struct Candidate {
    Finding finding;
    AperiodicSample sample;
    result::Attractor attractor;
    std::size_t served = 0, strayed = 0, lag = 0;
  };

  void begin(const Returns& returns);
  Ending join_sample(const Returns& returns);
  void conclude();
  Ending await_confirmation(Candidate& candidate, const Returns& returns);
  Verdict confirm(Candidate& candidate, const Finding& finding);
  bool remove_vanishing();
  [[nodiscard]] AperiodicSample make_sample() const;

  History& history_;
  OrbitMeter meter_;
  integrate::Record record_;
  bool running_ = false, moved_trajectory_ = false;
  std::size_t waited_ = 0, length_ = 0;
  Window window_;
  std::optional<Candidate> candidate_;
  std::optional<result::Attractor> chaos_seen_;  // Kept by `reset`.
  Rule earlier_ = Rule::none;                    // The rule that held in the window before.
  std::size_t near_sample_ = 0, returns_near_ = 0;
};

}  // namespace ecosweep::classify
