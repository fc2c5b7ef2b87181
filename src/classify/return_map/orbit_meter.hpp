#pragma once

#include "classify/field.hpp"
#include "classify/history.hpp"
#include "classify/return_map/tangent.hpp"

namespace ecosweep::classify {

/// Measures a recorded orbit: the figures of its states, who could invade it, and how perturbations grow
/// along it.
class OrbitMeter {
 public:
  enum class Growth : std::uint8_t { ignored, monodromy, exponents };

  OrbitMeter(const History& history, Field& field)
      : history_(history), system_(history.system), field_(field), n_(history.n) {}

  /// Begins at the trajectory's state. `extent` is about what the orbit will cover.
  void begin(Growth growth, const Extent& extent);
  /// Takes in the next part of the orbit.
  void add(const integrate::Record& record);

  [[nodiscard]] double duration() const { return duration_; }
  [[nodiscard]] const Extent& extent() const { return extent_; }
  /// The lowest speed on the orbit, in units for each unit of time.
  [[nodiscard]] double slowest() const { return slowest_; }
  /// Whether a population was zero all along.
  [[nodiscard]] bool vanished(std::size_t i) const {
    return system_.is_population(i) && extent_.high[i] == history_.zero(i);
  }
  /// The figures, with a resolution of `share` of each range. The point is the first recorded.
  [[nodiscard]] std::vector<result::StateFigures> figures(double share) const;
  /// Marks the vanished populations that would grow. Returns the largest exponent among those not lost in
  /// finite time.
  double invasion(Flags& invaders) const;

  /// The slope of the return map over the coordinates, divided by the exponential of `logarithm`.
  struct ReturnSlope {
    Matrix matrix;
    double logarithm = 0;
  };
  [[nodiscard]] ReturnSlope return_slope() const;
  /// For the leading Lyapunov exponents across the flow, the logarithm of the growth so far.
  [[nodiscard]] const Values& growths() const { return growths_; }

 private:
  struct Sample {
    Values x, per_head;
    Matrix jacobian;
    double trace = 0;
  };

  void sample(const double* y, double time, double between, Sample& into);
  /// Takes a recorded coordinate into the extent.
  void include(std::size_t i, double y);
  /// What a change of the recorded coordinate `y` is measured against.
  [[nodiscard]] double unit_at(std::size_t i, double y) const { return relative_[i] ? y : units_[i]; }
  void add_jump(const integrate::Record::Node& from, const integrate::Record::Node& to);
  void add_step(const integrate::Record::Node& from, const integrate::Record::Node& to);
  void add_figures(std::size_t i, const integrate::Record::Node& from, const integrate::Record::Node& to);
  void follow_perturbations(const integrate::Record::Node& from, const integrate::Record::Node& to);

  const History& history_;
  const integrate::System& system_;
  Field& field_;
  std::size_t n_;
  Growth growth_ = Growth::ignored;
  bool by_trace_ = false;  // With one direction across the flow, its growth is the divergence (Liouville).
  Indices followed_, missing_;
  Values units_, first_, last_slope_, middle_y_, integrals_, per_head_integrals_, growths_;
  // For populations that are recorded as they are but measured by their logarithms: what is added to those,
  // which changes as they are magnified.
  Flags relative_;
  Values offsets_;
  Extent extent_;
  double duration_ = 0, trace_integral_ = 0, slowest_ = 0;
  Sample middle_;
  std::array<Sample, 2> ends_;
  Sample* from_ = ends_.data();
  Sample* to_ = from_ + 1;
  Tangent tangent_;
};

}  // namespace ecosweep::classify
