#include "analysis/equilibria/faces.hpp"

#include <algorithm>
#include <set>

namespace ecosweep::analysis {
namespace {

// Whether a rate that is 0/0 at a point tends to zero by whichever way the absent populations vanish.
bool tends_to_zero(System& system, const Vector& point, Index state) {
  constexpr double kNear = 1e-40;
  constexpr double kFarNearer = 1e-120;
  const double usual = system.linearise(system.generic_point(system.interior())).sizes[state];
  for (Index first = -1; first < system.size(); ++first) {
    Vector near = point;
    for (Index i = 0; i < system.size(); ++i) {
      if (point[i] == 0 && system.is_population(i))
        near[i] = system.scale()[i] * (i == first ? kFarNearer : kNear);
    }
    if (!(std::abs(system.rates(near)[state]) <= kRounding * usual)) return false;
  }
  return true;
}

bool is_fed(const System& system, const Flows& flows, Index state) {
  return system.is_definite(state) && flows.gains[state] > 0 && flows.losses[state] == 0;
}

}  // namespace

Face face_of(const System& system, const Vector& point) {
  Face face;
  for (Index i = 0; i < system.size(); ++i) {
    if (point[i] != 0 || !system.is_population(i)) face.push_back(i);
  }
  return face;
}

Face united(const Face& a, const Face& b) {
  Face both;
  std::ranges::set_union(a, b, std::back_inserter(both));
  return both;
}

Face with_dependants(System& system, Face face) {
  if (system.is_lotka_volterra()) return face;
  for (bool grown = true; grown;) {
    grown = false;
    const Flows flows = system.flows(system.generic_point(face), false);
    for (Index i = 0; i < system.size(); ++i) {
      if (std::ranges::binary_search(face, i) || !is_fed(system, flows, i)) continue;
      // In a larger face, others might hold it at zero.
      Vector crowded = system.generic_point(system.interior());
      crowded[i] = 0;
      if (system.flows(crowded, false).losses[i] != 0) continue;
      face = united(face, {i});
      grown = true;
    }
  }
  return face;
}

bool may_hold_equilibria(System& system, const Face& face) {
  const Flows flows = system.flows(system.generic_point(face), false);
  for (Index i = 0; i < system.size(); ++i) {
    const bool starves = system.is_definite(i) && flows.gains[i] == 0 && flows.losses[i] > 0;
    if (is_fed(system, flows, i) || (starves && std::ranges::binary_search(face, i))) return false;
  }
  return true;
}

bool absent_stay_absent(System& system, const Vector& point, const Face& face) {
  if (system.is_lotka_volterra() && system.rates(point).allFinite()) return true;
  const Linearisation here = system.linearise(point);
  for (Index i = 0; i < system.size(); ++i) {
    const bool absent = !std::ranges::binary_search(face, i);
    if (std::isfinite(here.rates[i])) {
      if (absent && here.rates[i] > kRounding * here.sizes[i]) return false;
    } else if (!tends_to_zero(system, point, i)) {
      return false;
    }
  }
  return true;
}

FaceList list_faces(System& system, std::size_t limit) {
  std::vector<Face> queue{with_dependants(system, face_of(system, Vector::Zero(system.size())))};
  std::set<Face> seen{queue[0]};
  FaceList list;
  for (std::size_t next = 0; next < queue.size() && list.complete; ++next) {
    for (Index i = 0; i < system.size() && list.complete; ++i) {
      if (std::ranges::binary_search(queue[next], i)) continue;
      Face larger = with_dependants(system, united(queue[next], {i}));
      if (!seen.insert(larger).second) continue;
      list.complete = queue.size() < limit;
      if (list.complete) queue.push_back(std::move(larger));
    }
  }
  for (Face& face : queue) {
    if (may_hold_equilibria(system, face)) list.faces.push_back(std::move(face));
  }
  std::ranges::stable_sort(list.faces, {}, &Face::size);
  return list;
}

}  // namespace ecosweep::analysis
