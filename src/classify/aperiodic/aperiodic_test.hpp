#pragma once

#include "classify/return_map/orbit_meter.hpp"
#include "classify/return_map/returns.hpp"

namespace ecosweep::classify {

/// Judges a trajectory whose returns never repeat, over ever longer spells: a torus, chaos, or neither yet.
class Survey {
 public:
  Survey(Voyage& voyage, Field& field) : voyage_(voyage), meter_(voyage, field), record_(voyage.n) {}

  /// Forgets what it has seen, and waits before it begins again.
  void reset();
  /// Where the steps must be recorded, or null while it waits.
  integrate::Record* record() { return running_ ? &record_ : nullptr; }
  /// Takes in the latest return.
  std::optional<Verdict> add(const Returns& returns, const std::optional<Section>& section);
  /// Whether the last call moved the flight, by removing a population that is certain to vanish.
  [[nodiscard]] bool moved_flight() const { return moved_flight_; }
  /// Whether it has seen chaos, and waits to see if that lasts.
  [[nodiscard]] bool on_probation() const { return candidate_.has_value(); }

 private:
  void begin(const Returns& returns);
  std::optional<Verdict> join_cloud(const Returns& returns, const std::optional<Section>& section);
  void conclude(const std::optional<Section>& section);
  std::optional<Verdict> serve_probation(const Returns& returns);
  Verdict confirm();
  bool remove_vanishing();
  [[nodiscard]] bool is_stationary(double share) const;
  [[nodiscard]] Cloud make_cloud(const std::optional<Section>& section) const;
  [[nodiscard]] double nearest(const Cloud& cloud, const Values& y, double enough, std::size_t skipped) const;

  Voyage& voyage_;
  OrbitMeter meter_;
  integrate::Record record_;
  bool running_ = false, moved_flight_ = false;
  std::size_t waited_ = 0, length_ = 0;
  std::vector<Values> points_;
  std::array<Extent, 2> halves_;
  Values first_half_growths_;
  // What two spells have shown, while it waits to be confirmed.
  std::optional<Cloud> candidate_;
  result::Attractor found_;
  std::size_t served_ = 0, strayed_ = 0, lag_ = 0;
  Outcome earlier_ = Outcome::none;  // What the spell before looked like.
  std::size_t near_cloud_ = 0, returns_near_ = 0;
};

}  // namespace ecosweep::classify
