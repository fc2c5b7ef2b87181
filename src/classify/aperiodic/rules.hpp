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

/// The troughs of the populations that are integrated as logarithms.
class Troughs {
 public:
  struct Records {
    int count = 0;
    double deepest = 0;                 ///< In e-foldings under the peak.
    double first_peak = 0;              ///< The peak at the first record.
    double time = 0, earlier_time = 0;  ///< Of the last two.
    double low = kInfinity;             ///< Since it was last common,
    double common_at = 0;               ///< which was at this time.
  };

  void reset() { records_.clear(); }
  /// Takes in the extremes of the last request. Returns a population that has just come back from a record
  /// depth.
  std::optional<std::size_t> add(const History& history, const Extent& extremes);
  const Records& operator[](std::size_t i) const { return records_[i]; }

 private:
  std::vector<Records> records_;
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
/// The same, from the troughs of a population that has just come back.
Finding heteroclinic_loop(const History& history, const Troughs& troughs, std::size_t population);

/// From the last four returns. While this holds, the loops must be integrated finely and recorded.
Finding nears_saddle_loop(const Returns& returns);
/// `since` holds the steps since the last return, at which `nearing` held.
Finding saddle_loop(const History& history, Finding nearing, const Returns& returns,
                    const integrate::Record& since);

/// For a trajectory that rounding has held at a saddle, and that has come back to it after `nudges`.
Finding saddle_loop(std::size_t nudges, double strayed);

/// For a trajectory that the stepper has stopped as escaped.
Finding escape(const History& history);
/// For loops that envelope following has carried along. `closed` says that they now seem to close.
Finding growing_oscillation(const History& history, const EnvelopeFollowing& envelope, bool closed);
/// `earlier` are the coordinates at an earlier time, `since`. Newton's method must also find no end ahead.
Finding steady_growth(const History& history, Field& field, const Values& earlier, double since);

}  // namespace rules
}  // namespace ecosweep::classify
