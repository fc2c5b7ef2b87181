#pragma once

#include "classify/return_map/orbit_meter.hpp"
#include "classify/return_map/returns.hpp"

namespace ecosweep::classify {

/// Judges a trajectory whose returns never repeat, over ever longer windows: a torus, chaos, or neither yet.
class AperiodicTest {
 public:
  AperiodicTest(History& history, Field& field)
      : history_(history), meter_(history, field), record_(history.n) {}

  /// Forgets what it has seen, and waits before it begins again.
  void reset();
  /// Where the steps must be recorded, or null while it waits.
  integrate::Record* record() { return running_ ? &record_ : nullptr; }
  /// Takes in the latest return.
  std::optional<Verdict> add(const Returns& returns, const std::optional<Section>& section);
  /// Whether the last call moved the trajectory, by removing a population that is certain to vanish.
  [[nodiscard]] bool moved_trajectory() const { return moved_trajectory_; }
  /// Whether it has seen chaos, and waits to see if that lasts.
  [[nodiscard]] bool is_confirming() const { return candidate_.has_value(); }

 private:
  void begin(const Returns& returns);
  std::optional<Verdict> join_sample(const Returns& returns, const std::optional<Section>& section);
  void conclude(const std::optional<Section>& section);
  std::optional<Verdict> await_confirmation(const Returns& returns);
  Verdict confirm();
  bool remove_vanishing();
  [[nodiscard]] bool is_stationary(double share) const;
  [[nodiscard]] AperiodicSample make_sample(const std::optional<Section>& section) const;
  [[nodiscard]] double nearest(const AperiodicSample& sample, const Values& y, double enough,
                               std::size_t skipped) const;

  History& history_;
  OrbitMeter meter_;
  integrate::Record record_;
  bool running_ = false, moved_trajectory_ = false;
  std::size_t waited_ = 0, length_ = 0;
  std::vector<Values> points_;
  std::array<Extent, 2> halves_;
  Values first_half_growths_;
  // What two windows have shown, while it waits to be confirmed.
  std::optional<AperiodicSample> candidate_;
  result::Attractor found_;
  std::size_t served_ = 0, strayed_ = 0, lag_ = 0;
  Outcome earlier_ = Outcome::none;  // What the window before looked like.
  std::size_t near_sample_ = 0, returns_near_ = 0;
};

}  // namespace ecosweep::classify
