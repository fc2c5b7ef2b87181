#pragma once

#include "integrate/trajectory/position.hpp"

namespace ecosweep::integrate {

/// A state has escaped at this many times its start, or one if that is more. No boom of a real model comes
/// near it, and powers of it up to the eighth still fit a double.
inline constexpr double kEscapeFactor = 1e36;
/// Populations that would underflow are multiplied by this, as often as it takes.
inline constexpr double kMagnification = 1e100;

/// Watches the ends of each state's range: populations that fall to zero, to their extinction threshold or
/// under the smallest double, and states that escape.
class Floors {
 public:
  struct State {
    std::vector<Loss> losses;
    std::vector<int> magnified;  ///< How many times each population was magnified to keep it from underflow.
    std::vector<double>
        lowest;  ///< The logarithm of its lowest value in this request, up to its last such change.
  };
  /// What must become of a population that has passed its floor.
  struct Fall {
    Loss loss = Loss::none;
    std::optional<double> landing;  ///< The share of the last step at which it met its threshold.
  };

  Floors(Position& position, bool classifies)
      : now{std::vector<Loss>(position.n), std::vector<int>(position.n), std::vector<double>(position.n)},
        at_(position),
        classifies_(classifies) {}

  void launch();
  /// After coordinate `i` was set.
  void lower_floor(std::size_t i);
  Fall review(std::size_t i, double tolerance);
  void lose(std::size_t i, Loss loss);
  /// After a ceiling was passed, which may be that of a magnified population.
  void unmagnify();

  /// The logarithm of a population that is not integrated as one, given its coordinate `y`.
  [[nodiscard]] double logarithm(std::size_t i, double y) const {
    return std::log(std::max(y, 0.0)) - now.magnified[i] * std::log(kMagnification);
  }
  /// Sets the populations marked in `given` from their logarithms.
  void set_logarithms(std::span<const double> logarithms, std::span<const bool> given);

  /// For the quick form of a system, which must hand over before a population is lost or underflows.
  bool may_be_lost(std::size_t i);
  [[nodiscard]] bool has_underflowed() const;

  State now;

 private:
  void set_ceiling(std::size_t i);
  bool reaches_zero(std::size_t i);
  bool about_to_reach_zero(std::size_t i, double tolerance);
  bool magnify();
  void rescale(std::size_t i, int times);

  Position& at_;
  bool classifies_;
};

}  // namespace ecosweep::integrate
