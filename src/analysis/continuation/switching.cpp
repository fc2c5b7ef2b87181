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

void add_seeds_beyond(const Curve& curve, const Sample& end, double outwards, std::vector<Seed>& seeds) {
  constexpr double kVanishing = 0.05;  // A population that falls this fast along the tangent goes to zero.
  constexpr double kStalled = 1e-6;
  constexpr double kAside = 1e-4;
  System& system = curve.system();
  Face rest;
  for (Index k = 0; k < curve.axis(); ++k) {
    if (!system.is_population(curve.face()[k]) || outwards * end.tangent[k] > -kVanishing)
      rest.push_back(curve.face()[k]);
  }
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

std::vector<Seed> seeds_beyond_ends(const Path& path) {
  std::vector<Seed> seeds;
  add_seeds_beyond(path.curve(), path.samples().front(), -1, seeds);
  add_seeds_beyond(path.curve(), path.samples().back(), 1, seeds);
  return seeds;
}

}  // namespace ecosweep::analysis
