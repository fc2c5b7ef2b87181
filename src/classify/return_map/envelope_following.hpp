#pragma once

#include "classify/return_map/returns.hpp"

namespace ecosweep::classify {

/// Near a bifurcation, returns creep along for millions of loops. This follows their envelope instead: it
/// treats the displacement of a loop as a rate, and takes Euler steps of many loops (Petzold 1981).
///
/// A jump loses count of the loops. That is harmless while they change smoothly, but where they break up, as
/// at a separatrix, the count can decide the end. The jumps are then taken back, and the loops are integrated
/// one by one.
class EnvelopeFollowing {
 public:
  enum class Change : std::uint8_t { none, tolerance, place };

  /// How the loops grew at the last jump, as shares of their size: in one loop, and in a unit of time.
  struct Pace {
    double gain = 0, rate = 0;
    double fastest = 0;  ///< The highest rate at any jump.
  };

  explicit EnvelopeFollowing(History& history) : history_(history) {}

  /// For a new trajectory.
  void reset();
  /// For a new section.
  void restart();
  /// Looks at the latest return. After any change, the earlier returns do not lead to the next.
  Change follow(const Returns& returns);
  /// Whether there are jumps that could be taken back.
  [[nodiscard]] bool has_jumped() const { return skipped_ > 0; }
  /// Takes back all jumps, if the loops that they skipped can be afforded. Returns whether it did.
  bool take_back();
  /// Makes no jump for more than this many returns.
  void pause(double returns);

  /// The tolerance at which the displacement of a loop stands clear of its error.
  [[nodiscard]] double tolerance() const { return tolerance_; }
  /// If it has jumped: the size of the loops, and that of each state, at the first jump.
  [[nodiscard]] double first_amplitude() const { return first_amplitude_; }
  [[nodiscard]] const Values& first_peak() const { return first_peak_; }
  [[nodiscard]] const Pace& pace() const { return pace_; }

 private:
  struct Jump {
    Values from, displacement;
    Values predicted;  // The displacement after it, if that is linear in the position.
    double loops = 0;
  };

  [[nodiscard]] Values displacement(const Returns& returns, std::size_t age, std::size_t lag) const;
  void remember_shape(const Returns& returns, std::size_t lag);
  bool keeps_shape(const Returns& returns);
  bool tighten(double step, double amplitude);
  bool review(const Jump& before, const Values& now, const Values& weights, double& loops);
  bool jump(const Returns& returns, const Values& now, double ratio, double loops);

  History& history_;
  std::optional<Jump> last_;
  double tolerance_ = kInfinity;
  double reach_ = 0;
  double turned_ = 0;
  double pause_left_ = 0, last_pause_ = 0;  // In returns.

  // Since the first jump.
  Values origin_, first_peak_;
  double first_amplitude_ = 0, steps_in_loop_ = 0;
  double skipped_ = 0;
  std::size_t lag_ = 1;
  Pace pace_;
  Extent shape_;
  double period_ = 0;
  double stretch_ = 0;  // By how much the last jump may have changed the size of the loops.
};

}  // namespace ecosweep::classify
