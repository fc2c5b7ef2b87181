// The stopping rules for ends that are neither equilibria nor cycles. Each has a file of its name, and a row
// in docs/outcomes.md.
#pragma once

#include "classify/field.hpp"
#include "classify/return_map/envelope_following.hpp"

namespace ecosweep::classify {

/// A run of returns, and how a perturbation grew over it.
struct Window {
  std::vector<Values> points;
  std::array<Extent, 2> halves;
  Extent whole;
  double early = 0, late = 0;  ///< The e-foldings of the leading perturbation in each half.

  /// A perturbation that grows or shrinks by fewer e-foldings than this, as a power of the time may, is
  /// neutral.
  [[nodiscard]] double neutral_growth() const { return 2 + std::log(static_cast<double>(points.size())); }
  /// How widely the returns spread, as a multiple of what one point could seem to.
  [[nodiscard]] double spread(const History& history) const;
};

/// The weighted distance from `y` to the nearest point of a sample, leaving out the point `skipped`. It may
/// stop short at one within `enough`.
double distance_to_sample(const History& history, const AperiodicSample& sample, const Values& y,
                          double enough, std::size_t skipped = SIZE_MAX);

namespace rules {

/// Each of these two must hold in two windows in a row.
Finding torus(const History& history, const Window& window);
Finding chaos(const History& history, const Window& window);
/// Chaos must then last. `finding` is that of the second window, and `served` counts the returns since.
Finding lasting_chaos(const History& history, Finding finding, const result::Attractor& set,
                      std::size_t served);

/// `near` counts the returns in a row that lay on the sample of a known torus or chaotic attractor.
Finding known_set(const Returns& returns, std::size_t near);

Finding heteroclinic_loop(const History& history, const Returns& returns);

/// From the last four returns. While this holds, the loops must be integrated finely and recorded.
Finding nears_saddle_loop(const Returns& returns);
/// `since` holds the steps since the last return, at which `nearing` held.
Finding saddle_loop(const History& history, Finding nearing, const Returns& returns,
                    const integrate::Record& since);

/// For a trajectory that the stepper has stopped as escaped.
Finding escape(const History& history);
/// For loops that envelope following has carried along. `closed` says that they now seem to close.
Finding growing_oscillation(const History& history, const EnvelopeFollowing& envelope, bool closed);
/// `earlier` are the coordinates at an earlier time, `since`. Newton's method must also find no end ahead.
Finding steady_growth(const History& history, Field& field, const Values& earlier, double since);

}  // namespace rules
}  // namespace ecosweep::classify
