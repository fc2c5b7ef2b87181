#pragma once

#include "classify/values.hpp"
#include "integrate/trajectory/trajectory.hpp"

namespace ecosweep::classify {

using integrate::Section;

/// What counts as a return: a crossing of a Poincaré section, or the next phase 0 of the forcing. Cycles,
/// tori and chaos are judged on the returns alone.
class ReturnMap {
 public:
  /// Of an autonomous trajectory that has no section yet, and so never returns.
  ReturnMap() = default;
  explicit ReturnMap(const Section& section) : section_(section) {}
  /// `origin` is a time of phase 0 after the last one-off switch.
  static ReturnMap stroboscopic(double origin, double period) {
    ReturnMap map;
    map.origin_ = origin;
    map.period_ = period;
    return map;
  }
  bool operator==(const ReturnMap&) const = default;

  /// Whether the rates ignore the time. A shift along the flow then neither grows nor decays, and a cycle may
  /// have any period. If not, a constant solution returns like any other.
  [[nodiscard]] bool is_autonomous() const { return period_ == 0; }
  [[nodiscard]] const std::optional<Section>& section() const { return section_; }
  /// Whether coordinate `i` is the same at every return.
  [[nodiscard]] bool fixes(std::size_t i) const { return section_ && section_->state == i; }
  /// The period of an orbit that was measured to take `duration` for `returns`.
  [[nodiscard]] double period(double duration, std::size_t returns) const {
    return is_autonomous() ? duration : period_ * static_cast<double>(returns);
  }

  /// Populations that are not integrated as logarithms, yet are compared by them, because they are rare at a
  /// return. On a linear scale all rare sizes would look alike. Empty if there are none.
  [[nodiscard]] const Flags& logarithmic() const { return logarithmic_; }
  [[nodiscard]] bool is_logarithmic(std::size_t i) const { return !logarithmic_.empty() && logarithmic_[i]; }
  void set_logarithmic(const Flags& flags) { logarithmic_ = flags; }

  /// Makes a request end at the next return.
  void aim(integrate::Request& request) const {
    request.section = section_;
    if (!is_autonomous()) request.until = origin_ + period_;
  }
  [[nodiscard]] bool is_return(integrate::Stop stop) const {
    return stop == (is_autonomous() ? integrate::Stop::section : integrate::Stop::time);
  }
  /// After a return: readies the trajectory for the next.
  void complete(integrate::Trajectory& trajectory) const {
    if (!is_autonomous()) trajectory.turn_back_clock(origin_);
  }
  /// Whether a trajectory that was moved along the section still crosses it the right way.
  [[nodiscard]] bool admits(const integrate::Trajectory& trajectory) const {
    return !section_ || trajectory.slope()[section_->state] * section_->direction > 0;
  }

 private:
  std::optional<Section> section_;
  double origin_ = 0, period_ = 0;
  Flags logarithmic_;
};

}  // namespace ecosweep::classify
