#pragma once

#include "integrate/trajectory/position.hpp"

namespace ecosweep::integrate {

/// Keeps every step clear of the places where something changes: a switch in time, which is known ahead, and
/// a level of a coordinate, on which the step that passed it is taken again.
class Switches {
 public:
  struct State {
    double next = kInfinity;  ///< The time of the next switch.
    bool pinned = false;      ///< Whether the rates as typed have been exactly zero since the start.
  };
  /// A single step, cut to end where a coordinate meets a level.
  struct Landing {
    std::size_t state = 0;
    double level = 0;
    bool on_section = false;
    double next_step = 0;
  };

  Switches(Position& position, double horizon) : at_(position), horizon_(horizon) {}

  /// Takes the rates that hold up to the next switch. Returns whether a pinned population is held at zero.
  bool enter_interval();
  /// Lets the time pass for a pinned trajectory.
  void wait(double until);

  /// Takes back the last step, and makes the next one `share` as long.
  void begin_landing(Landing to, double share);
  /// After that step was accepted: puts the coordinate exactly on its level.
  void finish_landing(const Landing& on);

  /// For a model with brief switches: before each step, and after one that was accepted. If a switch has
  /// opened and closed within it, the step is taken back and the next made to end in between.
  void watch_step();
  bool takes_back_step();

  State now;
  std::optional<Landing> landing;

 private:
  bool starts_at_equilibrium(bool& held);
  void watch_at(double share, std::vector<double>& values);
  double share_with_other_signs();
  void drop_last_step();

  Position& at_;
  double horizon_;  // How far rates that are not periodic are tried for a pinned start.
  std::vector<double> row_before_, first_, last_, between_, shares_;
};

}  // namespace ecosweep::integrate
