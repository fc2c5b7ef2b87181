#pragma once

#include "classify/returns.hpp"

namespace ecosweep::classify {

/// Near a bifurcation, returns creep along for millions of loops. This follows their envelope instead: it
/// treats the displacement of a loop as a rate, and takes Euler steps of many loops (Petzold 1981).
class Drift {
 public:
  explicit Drift(Voyage& voyage) : voyage_(voyage) {}

  void reset();
  /// Looks at the latest return, and may jump the flight ahead. Returns whether the earlier returns are void.
  bool follow(const Returns& returns, const std::optional<Section>& section);

  /// The tolerance at which the displacement of a loop stands clear of its error.
  [[nodiscard]] double tolerance() const { return tolerance_; }
  /// Whether jumps have carried the returns a long way in to smaller loops.
  [[nodiscard]] bool has_shrunk(double amplitude) const {
    return jumps_ > 0 && amplitude < 0.7 * first_amplitude_;
  }

 private:
  struct Jump {
    Values from, displacement;
    double loops = 0;
  };

  [[nodiscard]] Values displacement(const Returns& returns, std::size_t age, std::size_t lag) const;
  bool tighten(double step, double amplitude);
  bool review(const Values& now, const Values& weights, double& loops);
  bool jump(const Returns& returns, const std::optional<Section>& section, const Values& now, double loops);

  Voyage& voyage_;
  std::optional<Jump> last_;
  double tolerance_ = kInfinity;
  double reach_ = 0;
  double turned_ = 0;
  double first_amplitude_ = 0;
  std::size_t jumps_ = 0;
};

}  // namespace ecosweep::classify
