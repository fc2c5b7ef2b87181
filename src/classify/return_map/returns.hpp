#pragma once

#include <vector>

#include "classify/history.hpp"

namespace ecosweep::classify {

/// The latest returns of a trajectory under its return map.
class Returns {
 public:
  /// The longest period, in returns, that is looked for.
  static constexpr std::size_t kLongestLag = 128;

  struct Return {
    Values y;
    Extent loop;  ///< Since the return before.
    double steps = 0, time = 0;
  };

  explicit Returns(const History& history) : history_(history) {}

  /// For a new trajectory or section.
  void reset();
  /// After a jump: earlier returns no longer lead to the next.
  void forget() { size_ = 0; }
  void keep_latest() {
    std::swap(ring_[0], ring_[latest_]);
    latest_ = 0;
    size_ = 1;
  }
  /// Adds the trajectory's state.
  void push(const Extent& loop);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// The return `age` before the latest.
  const Return& operator[](std::size_t age) const {
    return ring_[latest_ >= age ? latest_ - age : latest_ + kKept - age];
  }
  /// The extent of the last `lag` loops.
  [[nodiscard]] Extent extent(std::size_t lag) const;

  /// The populations that have become rare and keep falling by a steady factor.
  [[nodiscard]] const Flags& fading() const { return fading_; }
  /// A population that could invade is not fading, whatever it seems.
  void rule_out_fading(const Flags& invaders);
  /// The size of the loops, in units, without the fading populations. At most 1.
  [[nodiscard]] double amplitude() const { return amplitude_; }
  /// Turn differences of coordinates into shares of the size of the loops.
  [[nodiscard]] const Values& weights() const { return weights_; }
  /// The weighted distance between two returns, without the fading populations.
  /// It may stop short once it exceeds `enough`.
  [[nodiscard]] double distance(std::size_t age, std::size_t other_age, double enough = kInfinity) const;

  /// The shortest lag at which the returns nearly repeat and have nearly settled, or 0.
  [[nodiscard]] std::size_t settled_lag() const;
  /// `lag`, or a longer one at which the returns repeat far better.
  [[nodiscard]] std::size_t closest_lag(std::size_t lag) const;
  /// The widest range of a logarithm that is not fading.
  [[nodiscard]] double depth(const Extent& loop) const;
  /// How many loops were deep enough for `rules::heteroclinic_loop`, and the first of them. Jumps keep both.
  [[nodiscard]] std::size_t deep_loops() const { return deep_loops_; }
  [[nodiscard]] const Extent& first_deep() const { return first_deep_; }

 private:
  static constexpr std::size_t kKept = 2 * kLongestLag + 1;

  static constexpr double kRepeats = 1e-4;  // As near as the error of a loop lets returns come.
  // An orbit in the plane cannot wind, and so meets a section only a few times.
  static constexpr std::size_t kLongestPlanarLag = 4;

  [[nodiscard]] std::size_t longest_lag() const {
    return history_.is_planar() ? kLongestPlanarLag : kLongestLag;
  }
  void weigh();

  const History& history_;
  std::vector<Return> ring_;
  std::size_t size_ = 0, latest_ = 0;
  Flags fading_, lasting_;
  Values weights_;
  Extent first_deep_;
  std::size_t deep_loops_ = 0;
  double amplitude_ = 1;
};

}  // namespace ecosweep::classify
