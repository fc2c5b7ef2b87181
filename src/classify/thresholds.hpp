// Every number that a stopping rule tests, grouped as the table in docs/outcomes.md is. Numbers that only
// steer the search, and so cost time but never a verdict, stand beside their use.
//
// Distances from an equilibrium are shares of a population's size there, or of the largest size that a state
// has had. Distances from a cycle are shares of the size of its orbit.
#pragma once

#include <cstddef>

namespace ecosweep::classify::thresholds {

/// A population that has fallen to this share of its peak, and is still falling, may be on its way out.
inline constexpr double kFadingShare = 1e-3;
/// Rounding keeps a loop from being integrated more finely than this.
inline constexpr double kFinestTolerance = 1e-12;
/// Newton's method leaves two finds of one simple root closer than this.
inline constexpr double kSameRoot = 1e-8;
/// Without a capture zone, a trajectory must come this close to an equilibrium: a hundred errors of a step.
inline constexpr double kClose = 1e-4;
/// A vanishing population must come this much closer to zero, since it has no size there to be compared with.
inline constexpr double kCloserForZero = 1e3;
/// Growth by less than this share over a whole orbit is the error of the integral, and no invasion.
inline constexpr double kLeastInvasion = 1e-6;

namespace stable_equilibrium {
/// The nonlinear remainder is only sampled, so it must stay under this share of the linear decay.
inline constexpr double kAllowedRemainder = 0.8;
/// No capture zone reaches further than this share of a state's scale, which keeps it clear of the faces.
inline constexpr double kFurthestReach = 0.7;
/// The zone of a stiff sink can be smaller than the error of a step, which is this.
inline constexpr double kWithinError = 0.01 * kClose;
}  // namespace stable_equilibrium

namespace zero_eigenvalue {
/// A start that merely lies near the equilibrium shows no attraction. It must have come this much closer.
inline constexpr double kApproach = 10;
/// A decay like 1/t is lost in rounding at this share of the peak, and then any size seems an equilibrium.
inline constexpr double kLostInRounding = 1e-12;
}  // namespace zero_eigenvalue

namespace line_of_equilibria {
/// A logarithm that falls by less than this while the time doubles has stopped.
inline constexpr double kLeastFall = 0.01;
/// One fall may be the tail of an exponential decay. This many in a row are a power of the time.
inline constexpr int kFallsToVanish = 2;
/// The survivors may drift by this much for each e-folding of the time. An exponential approach is soon under
/// it.
inline constexpr double kDrift = 1e-2;
/// A population that loses fewer e-foldings than this in an e-folding of the time fades like a power of it.
/// The drift that it causes may add up without bound, and must be as small as the error of a step.
inline constexpr double kPowerLaw = 5;
inline constexpr double kDriftUnderPowerLaw = 1e-6;
}  // namespace line_of_equilibria

namespace steady_decline {
/// The rates are tried this many e-foldings ahead, from no deeper than `kDeepest`. Products of two such
/// populations still fit a double.
inline constexpr double kAhead = 100;
inline constexpr double kDeepest = -140;
/// Populations whose rates per head differ by less than this share keep their ratio.
inline constexpr double kSameRate = 1e-3;
/// A rate that changes by more than this share on the way may yet change its sign.
inline constexpr double kLargestChange = 0.1;
}  // namespace steady_decline

namespace weak_focus {
/// Loops that have shrunk to this share are shrinking by more than their error could.
inline constexpr double kShrinkage = 0.7;
/// A spiral that is still shrinking at this size has no cycle inside it that the result could resolve.
inline constexpr double kSmallSpiral = 3e-3;
/// One that decays like a small power of the time cannot be followed that far: its loops seem to close by
/// this size.
inline constexpr double kSmallSpiralIfClosed = 0.1;
}  // namespace weak_focus

namespace saddle {
/// Within this distance the linear terms rule.
inline constexpr double kNear = 10 * kClose;
/// In this many e-foldings, the smallest double would have grown away from a saddle.
inline constexpr double kFoldingsToLeave = 750;
/// Rounding can put a trajectory on an invariant subspace. So it is then moved this share of the way back to
/// its start, which keeps it on any flat one that holds the start too, and must stay again.
inline constexpr double kNudge = 1e-6;
/// Having strayed this far since, in units, it was not on one.
inline constexpr double kStrayed = 0.01;
}  // namespace saddle

namespace limit_cycle {
/// Newton's method closes the orbit to this, which is the accuracy of its figures.
inline constexpr double kConverged = 1e-4;
/// Two orbits that pass closer than this are one: a few times the error of each.
inline constexpr double kSameOrbit = 5e-4;
/// A loop that crawls past a saddle misses its separatrix by about the square of that speed. It must close to
/// this share of that square, or an error could have closed it.
inline constexpr double kClearOfSaddle = 1e-4;
/// A forced solution whose range is under this many units is constant. An unforced one is rounding.
inline constexpr double kLeastAmplitude = 1e-7;
/// Further off than this, the linear map says nothing.
inline constexpr double kLinearReach = 0.1;
/// A return on another orbit would miss the linear map by the whole contraction. This share of it is allowed.
inline constexpr double kLargestMiss = 0.3;
/// Outside the plane, so many periods in a row must fit the linear map.
inline constexpr std::size_t kPeriodsToFit = 2;
/// A long cycle may lie in a window within chaos, so narrow that the error of the steps moves it. It must
/// close at `kDelicateRefinement` of the tolerance too. Long is this many returns; or this many steps on a
/// section, which may miss most of its loops.
inline constexpr std::size_t kDelicateLag = 6;
inline constexpr double kDelicateSteps = 250;
inline constexpr double kDelicateRefinement = 3e-3;
/// And to this, since the ghost of a cycle beside such a window closes nearly.
inline constexpr double kDelicateConverged = 1e-5;
/// A population under this share of its last peak at a return is compared by its logarithm. On a linear
/// scale, `kSameOrbit` would there allow a fifth of its size.
inline constexpr double kRareAtReturn = 0.01;
}  // namespace limit_cycle

namespace unstable_cycle {
/// Returns that repeat to this are on the cycle.
inline constexpr double kClosed = 1e-3;
/// Only on an invariant subspace can a trajectory stay while rounding would have grown this many times over.
inline constexpr double kFoldingsToLeave = 100;
}  // namespace unstable_cycle

namespace neutral_cycle {
/// At the finest tolerance, a loop that closes this well with a multiplier this near 1 is neutral.
inline constexpr double kResidual = 1e-8;
inline constexpr double kGap = 1e-5;
/// A multiplier of 1 alone may be a fold of cycles. In a family, another orbit closes this far off.
inline constexpr double kAside = 0.03;
/// In the plane, smooth rates let no trajectory approach a family. Loops that have changed their size by this
/// share only seem to close.
inline constexpr double kLargestChange = 0.1;
}  // namespace neutral_cycle

namespace trapping_interval {
/// The first crossing may lie at the very edge of the basin, and is only interpolated. So much is left out.
inline constexpr double kMargin = 2e-3;
}  // namespace trapping_interval

namespace torus {
/// Returns that spread over less than this share of the loops, or this many tolerances, are one point.
inline constexpr double kLeastSpread = 1e-3;
inline constexpr double kLeastSpreadInTolerances = 1e3;
/// Perturbations grow no faster than the time, which is under one e-folding in the second half of a window.
inline constexpr double kLateGrowth = 2.5;
/// Weighted averages over the two halves of a window agree to this share of the spread.
inline constexpr double kAgreement = 3e-3;
/// From this many returns on they may agree less well, as on a section that cuts the torus badly.
inline constexpr std::size_t kLongWindow = 2048;
inline constexpr double kAgreementIfLong = 2e-2;
/// On a torus, returns miss their nearest earlier neighbours by as much in each half, to this share. On the
/// way to a cycle the miss shrinks, however large the cycle.
inline constexpr double kChangeOfMiss = 0.1;
}  // namespace torus

namespace chaos {
/// E-foldings of a perturbation in each half of a window: twice what a torus is allowed.
inline constexpr double kGrowth = 5;
/// Peaks that shift by more than this share of their range between the halves are on their way elsewhere.
inline constexpr double kLargestShift = 0.5;
/// Chaos can be a long transient. So it must last this many more returns, and longer if the trajectory is
/// known to have somewhere else to go.
inline constexpr std::size_t kConfirmation = 2048;
inline constexpr std::size_t kConfirmationWithRival = 65536;
/// Or until this share of the budget is spent.
inline constexpr double kShareOfBudget = 0.5;
/// A population under this share of its peak, and far lower in each half of a window, has no way back.
inline constexpr double kVanishingShare = 1e-30;
}  // namespace chaos

namespace known_set {
/// A trajectory that only crosses the set is near it for a few returns, not for this many in a row.
inline constexpr std::size_t kReturnsToJoin = 32;
}  // namespace known_set

namespace heteroclinic_loop {
/// A cycle this deep, in the logarithm, would have been approached by shrinking steps.
inline constexpr double kDeep = 1e4;
/// No cycle is this deep, whether or not the steps shrink.
inline constexpr double kBeyondAnyCycle = 1e12;
/// A loop deeper than the last by less than this share may be the same but for its error.
inline constexpr double kLeastDeepening = 1e-3;
/// Close to neutrality the lows deepen too slowly to be judged by three loops. Over more than `kManyLoops`,
/// jumps included, they must deepen by this factor.
inline constexpr std::size_t kManyLoops = 8;
inline constexpr double kDeepening = 4;
/// In a growing oscillation the lows deepen because the peaks grow. Here the peaks may rise by this many
/// units for each e-folding of the depth, and by `kLargestRise` in all.
inline constexpr double kRiseForDeepening = 0.1;
inline constexpr double kLargestRise = 0.5;
/// Where the loop passes cycles, or takes no fixed route, no section counts its rounds. A population's own
/// troughs do, from this depth on. So many of them must each be `kRecordDepth` times as deep as any before.
inline constexpr double kTrough = 50;
inline constexpr int kRecords = 3;
inline constexpr double kRecordDepth = 1.5;
}  // namespace heteroclinic_loop

namespace saddle_loop {
/// A loop that is longer than the last by less than this share may be so by its error.
inline constexpr double kLeastLengthening = 1e-3;
/// The next must lengthen by as much, but for this share,
inline constexpr double kSteady = 0.98;
/// while the step of the returns, already under `kNear`, shrinks to less than `kContraction` of the one
/// before.
inline constexpr double kNear = 0.02;
inline constexpr double kContraction = 0.95;
/// A loop that slows to this share of its mean speed misses a separatrix by some 1e-8. The finest tolerance
/// could not tell a cycle much closer than that from the loop itself.
inline constexpr double kCrawl = 2e-3;
/// It must then speed up by this factor, which no spiral into a sink does.
inline constexpr double kRecovery = 30;
}  // namespace saddle_loop

namespace escape {
// The stepper itself watches the bound, which is `integrate::kEscapeFactor`.
/// A population under this share of its peak, and falling, is lost on the way.
inline constexpr double kVanishingShare = 1e-6;
}  // namespace escape

namespace steady_growth {
/// A state this many times the largest start, or more,
inline constexpr double kGrowth = 1e6;
/// that still grows like this power of the time, or faster,
inline constexpr double kLeastPower = 0.01;
/// at a rate under this share of the terms that cancel in it, is about to be stopped by rounding alone.
inline constexpr double kLostInRounding = 1e-10;
/// Growth like a logarithm never gets that far. At this time, near the end of the clock, it must still be
/// this share of the state for each e-folding of the time.
inline constexpr double kLate = 1e200;
inline constexpr double kLeastPowerIfLate = 1e-4;
}  // namespace steady_growth

namespace growing_oscillation {
/// After growth by this factor, a steady gain in each loop is lost in the size of the loops.
inline constexpr double kGrowth = 1e5;
/// Loops that get faster as they widen gain less and less in each. Once they have grown by this factor, and
/// gain less than `kLeastGain` of their size in one, they cannot be followed much further.
inline constexpr double kGrowthIfSteady = 30;
inline constexpr double kLeastGain = 1e-6;
/// Their growth in a unit of time must still be this share of its fastest. Towards a cycle it would have died
/// away.
inline constexpr double kSteady = 0.3;
}  // namespace growing_oscillation

}  // namespace ecosweep::classify::thresholds
