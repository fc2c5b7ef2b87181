#include "analysis/equilibria/local_flow.hpp"

#include "analysis/equilibria/newton.hpp"

namespace ecosweep::analysis {

Vector among_all_states(const System& system, const Face& face, const Vector& part) {
  Vector whole = Vector::Zero(system.size());
  for (Index k = 0; k < part.size(); ++k) whole[face[k]] = part[k];
  return whole;
}

numerics::dense::LocalFlow local_flow(System& system, const Vector& point, const Face& face) {
  const auto on_face = [face](const Vector& whole) { return Vector(submatrix(whole, face, {0})); };
  const auto displaced = [&system, point, face](const Vector& displacement) {
    Vector beside = point;
    beside.head(system.size()) += among_all_states(system, face, displacement);
    return beside;
  };
  numerics::dense::LocalFlow flow;
  flow.widths = widths_of(system, point, face);
  for (const Index i : face) flow.cannot_fall.push_back(system.is_population(i) && point[i] == 0);
  flow.jacobian = system.linearise(point, face).slopes.leftCols(std::ssize(face));
  flow.rates = [=, &system](const Vector& by) { return on_face(system.rates(displaced(by))); };
  flow.rounding = [=, &system](const Vector& by) {
    return on_face(kRounding * system.linearise(displaced(by)).sizes);
  };
  flow.derivative = [=, &system](std::span<const Vector> parts) {
    std::vector<Vector> directions;
    for (const Vector& part : parts) directions.push_back(among_all_states(system, face, part));
    return on_face(system.derivative_along(point, directions));
  };
  return flow;
}

}  // namespace ecosweep::analysis
