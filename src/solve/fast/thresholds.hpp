// Every number of the fast pass, grouped as docs/fast-pass.md is. Distances between returns are in
// logarithms for populations, and are shares of the orbit's size where a comment says so.
#pragma once

#include <cstddef>
#include <cstdint>

namespace ecosweep::solve::fast {

// Where it is used.

/// In a smaller sweep, compiling its kernels takes longer than they save.
inline constexpr std::uint64_t kFewestTrajectories = 1000;
/// The kernels that hold a Jacobian grow with its square or cube.
inline constexpr std::size_t kMostStatesOfOrbit = 12, kMostStiffStates = 8;

// Tolerance and doubt.

/// Enough to find the way to an attractor, whose figures come from Newton's method or a finer loop.
inline constexpr double kLooseTolerance = 5e-4;
/// Over many loops errors add up.
inline constexpr double kLoopingTolerance = 1e-4;
/// Single precision serves down to this tolerance, for numbers within this factor of 1, and until so many
/// steps have passed without a return, which is how rounding would show.
inline constexpr double kFinestInSingle = 1e-5, kRangeOfSingle = 1e12;
inline constexpr std::uint64_t kMostStepsInSingle = 2000;
inline constexpr double kFinestTolerance = 1e-10;
/// The tolerance stays under this share of whatever distance is being judged.
inline constexpr double kToleranceOfDistance = 0.01;
/// Errors grow about as the speed does after a slow passage. At the first ratio a start is run again at the
/// sweep's tolerance if the point has two attractors, and at the second in any case. At the third, rounding
/// may have chosen its way, and it is passed on.
inline constexpr double kReboundWithRival = 8, kReboundOfDoubt = 100, kReboundOfRounding = 1e7;

// Looks: the stops at which a trajectory is examined.

inline constexpr double kStepsBetweenLooks = 64;
/// Newton's method is first tried after this many steps, or after so many for each state if the point has an
/// attractor already. The waits then grow by the factor.
inline constexpr double kFirstSearch = 16, kFirstSearchPerState = 24, kSearchGrowth = 1.6;
/// A population under this share of its peak may be on its way out.
inline constexpr double kRareShare = 1e-3;
/// A trajectory that moves less than this between two searches, and not towards a sink, is passed on.
inline constexpr double kStill = 1e-3;
/// Closer than this to a sink, the error of a step may be all that keeps a trajectory out of its zone.
inline constexpr double kAtSink = 1e-6;
/// Within this distance of a node, the offset must decay as predicted to this share of the decay.
inline constexpr double kReachOfNode = 0.25, kMissOfApproach = 0.2;
inline constexpr double kLargestState = 1e30;

// Budgets, past which the careful classifier's jumps and logarithms are quicker.

inline constexpr std::uint64_t kMostStepsWithoutReturn = 20'000;
inline constexpr std::size_t kMostPlanarReturns = 4000, kMostReturns = 8000;
inline constexpr double kDeepestLogarithm = -10'000;

// Stiffness.

/// An implicit step costs about this many explicit ones. It is first tried after so many of those.
inline constexpr double kImplicitCost = 4, kFirstTrial = 80;
/// The implicit method is tried where an explicit step changes no state by more than this share.
inline constexpr double kStiffStride = 0.02;
/// What it may lose at first, and what it can save up for a fast phase, in explicit steps.
inline constexpr double kFirstCredit = 24, kMostCredit = 1000;

// Returns.

/// A focus whose eigenvalue has a real part over this share of its size needs no section.
inline constexpr double kWeakDamping = 0.1;
inline constexpr std::size_t kLongestLag = 128;
/// Shooting begins once the returns repeat to this share of the orbit's size. A failure asks for closer ones.
inline constexpr double kRepeatToShoot = 0.05, kCloserAfterFailure = 0.3;
/// Within this share, a return is on the orbit. A strongly attracting orbit allows four times as much.
inline constexpr double kSameOrbit = 5e-4;
/// Within this reach, the linear return map is tested. It must predict each return to the share of the
/// contraction, twice or more in a row, while the distance halves.
inline constexpr double kReachOfCycle = 0.25, kReachOfFocus = 0.7, kMissOfContraction = 0.4;
/// In tolerances. An end of an interval may lie at the very edge of a basin, and crossings are interpolated.
inline constexpr double kErrorOfCrossing = 10;

// Envelope following.

/// In returns. The displacement is taken over a span, which averages out the error of the steps.
inline constexpr std::size_t kLongestLagOfJump = 16, kShortestSpanOfJump = 6, kLongestSpanOfJump = 16;
/// A jump changes the displacement by at most this share, and covers at most this share of the orbit's size.
inline constexpr double kChangeInJump = 0.3, kLongestJump = 0.7, kMostSpansJumped = 200;
inline constexpr int kMostJumps = 100;

// Shooting.

inline constexpr double kConverged = 3e-5, kLongestCorrection = 0.3;
/// An orbit that comes this near its beginning early is tried at that shorter lag too.
inline constexpr double kRepeatToShorten = 0.01;
inline constexpr int kMostLoops = 10;
/// A multiplier this near the unit circle is left to the careful classifier.
inline constexpr double kLeastContraction = 2e-4;
/// An absent population is carried at this size, to measure its growth.
inline constexpr double kTraceOfAbsent = 1e-150;

// Chaos.

/// In returns. Most transients are over by then.
inline constexpr std::size_t kWaitForChaos = 64;
/// Perturbations must grow by so many e-foldings in each of so many windows of at least so many returns. On a
/// torus they grow no faster than the time.
inline constexpr double kChaoticGrowth = 5;
inline constexpr std::size_t kWindows = 4, kShortestWindow = 32;
/// A test ends early unless they grow by one e-folding in as many returns as its patience, which doubles
/// from test to test.
inline constexpr std::size_t kFirstPatience = 64, kLongestPatience = 512;
/// Beside another attractor, weak chaos would take the careful classifier far longer to confirm.
inline constexpr std::size_t kMorePatientWithRival = 4;
/// A start that has been near the sample for so many returns is on the set.
inline constexpr int kReturnsToJoin = 32;
/// Chaos can be a long transient, so the starts on a set must stay for so many returns or e-foldings between
/// them, and longer by the factor if the point has another attractor.
inline constexpr double kConfirmingReturns = 2048, kConfirmingGrowth = 1000, kLongerWithRival = 8;
inline constexpr std::size_t kExitsToFollow = 2;

}  // namespace ecosweep::solve::fast
