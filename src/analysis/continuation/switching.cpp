#include "analysis/continuation/switching.hpp"

#include <algorithm>

#include "analysis/equilibria/faces.hpp"

namespace ecosweep::analysis {
namespace {

// How far from the meeting point to try, in widths: first where the two branches are well apart.
constexpr std::array kDistances = {3e-2, 1e-3, 1e-6};
constexpr int kSwitchingSteps = 30;

// Fixes the largest newcomer at a small size, and solves for the other states and the parameter.
std::optional<Seed> enter_face(const Curve& from, const Vector& point, const Face& face,
                               const Vector& direction) {
  constexpr double kLeastNewcomer = 1e-12;
  System& system = from.system();
  const Curve curve(system, from.range(), face);
  Vector shares = Vector::Zero(curve.axis() + 1);
  for (Index k = 0; k < curve.axis(); ++k) {
    if (!std::ranges::binary_search(from.face(), face[k]))
      shares[k] = direction[face[k]] / system.scale()[face[k]];
  }
  Index largest = 0;
  shares.cwiseAbs().maxCoeff(&largest);
  shares /= double{shares[largest]};
  if (!(shares.minCoeff() > -kLeastNewcomer)) return std::nullopt;
  for (const double distance : kDistances) {
    Vector guess = point;
    for (Index k = 0; k < curve.axis(); ++k) {
      if (!std::ranges::binary_search(from.face(), face[k]))
        guess[face[k]] = distance * std::max(shares[k], kLeastNewcomer) * system.scale()[face[k]];
    }
    const auto found =
        curve.correct(curve.coordinates(guess), Vector::Unit(shares.size(), largest), kSwitchingSteps);
    if (found && curve.range().contains(curve.point(*found)[system.size()]))
      return Seed{face, curve.point(*found)};
  }
  return std::nullopt;
}

// A curve along whose tangent the parameter moves less than this has come to its end.
constexpr double kStalled = 1e-6;

// The states of the curve's face that do not go to zero along a direction.
Face lasting_states(const Curve& curve, const Vector& direction) {
  constexpr double kVanishing = 0.05;
  Face rest;
  for (Index k = 0; k < curve.axis(); ++k) {
    if (!curve.system().is_population(curve.face()[k]) || direction[k] > -kVanishing)
      rest.push_back(curve.face()[k]);
  }
  return rest;
}

void add_seeds_beyond(const Curve& curve, const Sample& end, double outwards, std::vector<Seed>& seeds) {
  constexpr double kAside = 1e-4;
  System& system = curve.system();
  const Face rest = lasting_states(curve, outwards * end.tangent);
  if (rest != curve.face() && std::abs(end.tangent[curve.axis()]) < kStalled) {
    const Curve smaller(system, curve.range(), rest);
    const Vector along_axis = Vector::Unit(smaller.axis() + 1, smaller.axis());
    for (const double aside : {kAside, -kAside}) {
      const auto found =
          smaller.correct(smaller.coordinates(end.point) + aside * along_axis, along_axis, kSwitchingSteps);
      if (found) seeds.push_back({rest, smaller.point(*found)});
    }
  }
  const Matrix stability = stability_matrix(system, end.point);
  for (Index i = 0; i < system.size(); ++i) {
    if (system.is_invariant(i) || stability(i, i) != -INFINITY) continue;
    const Face larger = with_dependants(system, united(curve.face(), {i}));
    if (auto seed = enter_face(curve, end.point, larger, system.scale())) seeds.push_back(std::move(*seed));
  }
}

}  // namespace

std::vector<Seed> seeds_across(const Path& path, const Crossing& crossing, const Face& face,
                               const Vector& direction) {
  const Curve& curve = path.curve();
  const Sample& sample = crossing.sample;
  if (face != curve.face()) {
    auto seed = enter_face(curve, sample.point, face, direction);
    return seed ? std::vector{std::move(*seed)} : std::vector<Seed>{};
  }
  // The other branch crosses every plane that is parallel to this one's tangent (Keller 1977).
  Vector normal = Vector::Zero(curve.axis() + 1);
  for (Index k = 0; k < curve.axis(); ++k) normal[k] = direction[face[k]];
  normal = normal.cwiseQuotient(curve.widths(sample.point)).eval();
  normal = (normal - normal.dot(sample.tangent) * sample.tangent).normalized().eval();
  std::vector<Seed> seeds;
  for (const double side : {1.0, -1.0}) {
    for (const double distance : kDistances) {
      const auto found =
          curve.correct(sample.coordinates + side * distance * normal, normal, kSwitchingSteps);
      if (!found || path.passes_through(*found)) continue;
      seeds.push_back({face, curve.point(*found)});
      break;
    }
  }
  return seeds;
}

std::optional<Seed> limit_of(const Curve& curve, const Vector& coordinates, const Vector& direction) {
  // In logarithms of the populations. That far on, the rest must stand where they will end.
  constexpr double kFarther = 10;
  constexpr double kSameRest = 1e-4;
  const Face rest = lasting_states(curve, direction);
  if (rest == curve.face() || !(std::abs(direction[curve.axis()]) < kStalled)) return std::nullopt;
  const Vector farther = coordinates + kFarther * direction;
  const auto found = curve.correct(farther, direction, kSwitchingSteps);
  if (!found || std::abs((*found - farther)[curve.axis()]) > kSameRest) return std::nullopt;
  const Curve smaller(curve.system(), curve.range(), rest);
  const Vector limit = smaller.coordinates(curve.point(*found));
  if (!(limit - smaller.coordinates(curve.point(coordinates))).isZero(kSameRest) ||
      !absent_stay_absent(curve.system(), smaller.point(limit), rest))
    return std::nullopt;
  return Seed{rest, smaller.point(limit)};
}

std::vector<Seed> seeds_beyond_ends(const Path& path) {
  std::vector<Seed> seeds;
  add_seeds_beyond(path.curve(), path.samples().front(), -1, seeds);
  add_seeds_beyond(path.curve(), path.samples().back(), 1, seeds);
  return seeds;
}

}  // namespace ecosweep::analysis
