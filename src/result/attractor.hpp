// The ends that trajectories reach, and the regime that follows from them.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "ecosweep/outcome.hpp"

namespace ecosweep::result {

inline constexpr double kNoFigure = std::numeric_limits<double>::quiet_NaN();

/// One state on one attractor.
struct StateFigures {
  double min = kNoFigure;
  double mean = kNoFigure;
  double max = kNoFigure;
  double point = kNoFigure;
  /// How far the figures of the same attractor, found twice, may differ. Not stored in the result.
  double resolution = 0;
  bool survives = true;
  bool is_angle = false;
};

struct Attractor {
  Outcome outcome = Outcome::none;
  bool stable = false;
  bool continuum = false;
  /// Tells apart continua with the same outcome and survivors, unless it is 0. Not stored in the result.
  std::uint32_t family = 0;
  std::uint64_t starts = 0;       ///< How many starts reached it.
  std::uint64_t first_start = 0;  ///< The lowest index among them.
  double period = kNoFigure;
  double exponent = kNoFigure;
  double frequency = kNoFigure;
  std::vector<StateFigures> states;
};

/// Whether two ends at one parameter point are the same attractor.
bool same_attractor(const Attractor& a, const Attractor& b);

/// Adds `found` to the attractors of a parameter point, merged with its equal if there is one. Returns its
/// index.
std::int32_t absorb(std::vector<Attractor>& attractors, Attractor found);

/// Puts attractors in the order of the result file. Returns the new index of each old one.
std::vector<std::int32_t> order_attractors(std::vector<Attractor>& attractors);

/// The regime of a parameter point, from its attractors and the number of its starts that have no verdict.
Outcome regime_of(std::span<const Attractor> attractors, std::uint64_t undecided, std::uint64_t failed);

}  // namespace ecosweep::result
