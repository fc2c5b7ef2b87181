#include "analysis/continuation/explorer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "analysis/equilibria/continuum.hpp"
#include "analysis/equilibria/faces.hpp"
#include "analysis/equilibria/local_flow.hpp"
#include "analysis/equilibria/newton.hpp"

namespace ecosweep::analysis {
namespace {

// Along a tangent with less of the parameter than this, equilibria exist at one value of it only.
constexpr double kUpright = 1e-7;

Stability stability_of(const Sample& sample) {
  if (std::ranges::any_of(sample.spectra, &Spectrum::growing)) return Stability::unstable;
  return std::ranges::any_of(sample.spectra, &Spectrum::neutral) ? Stability::neutral : Stability::stable;
}

// The path cut into stretches of one stability, which meet at its crossings.
void add_stretches(const Path& path, const std::vector<Crossing>& crossings, std::vector<Branch>& branches) {
  const System& system = path.curve().system();
  const std::vector<Sample>& samples = path.samples();
  const auto is_neutral = [](const Sample& sample) { return stability_of(sample) == Stability::neutral; };
  const auto add = [&](const Sample& sample) {
    const std::vector<double> state = reported_state(system, sample.point);
    branches.back().parameter.push_back(sample.point[system.size()]);
    for (std::size_t i = 0; i < state.size(); ++i) branches.back().states[i].push_back(state[i]);
  };
  const auto begin = [&](Stability stability, const Sample& sample) {
    branches.push_back({stability, {}, std::vector<std::vector<double>>(system.size())});
    add(sample);
  };
  // Near the end of a branch an eigenvalue sinks into rounding error, which is not worth a stretch.
  const bool has_stable = std::ranges::count(samples, Stability::stable, stability_of) > 0;
  const auto first = has_stable ? std::ranges::find_if_not(samples, is_neutral) : samples.begin();
  begin(stability_of(*first), samples[0]);
  auto crossing = crossings.begin();
  for (std::size_t k = 1; k < samples.size(); ++k) {
    const Stability stability =
        has_stable && is_neutral(samples[k]) ? branches.back().stability : stability_of(samples[k]);
    const Sample* joint = &samples[k - 1];
    for (; crossing != crossings.end() && crossing->after < k; ++crossing) add(*(joint = &crossing->sample));
    if (stability != branches.back().stability) begin(stability, *joint);
    add(samples[k]);
  }
}

}  // namespace

void Explorer::add(Seed seed, bool urgent) {
  seeds_.insert(urgent ? seeds_.begin() : seeds_.end(), std::move(seed));
}

void Explorer::explore(double work, const std::function<bool(const Vector&)>& admits) {
  const double limit = system_.work() + work;
  while (!seeds_.empty() && system_.work() < limit) {
    const Seed seed = std::move(seeds_.front());
    seeds_.pop_front();
    if (range_.contains(seed.point[system_.size()]) && admits(seed.point)) follow(seed);
  }
}

void Explorer::follow(const Seed& seed) {
  const Curve curve(system_, range_, seed.face);
  const Vector coordinates = curve.coordinates(seed.point);
  std::vector<Path>& known = paths_[seed.face];
  if (std::ranges::any_of(known, [&](const Path& path) { return path.passes_through(coordinates); })) return;
  if (!absent_stay_absent(system_, seed.point, seed.face)) return;
  const auto tangent = curve.only_tangent(coordinates);
  if (!tangent) return;
  if (std::abs((*tangent)[curve.axis()]) < kUpright) {
    const bool stable = has_no_growing_direction(system_, seed.point);
    for (const double side : {1.0, -1.0}) name_end(curve, coordinates, side * *tangent, stable);
    return;
  }
  const Path& path = known.emplace_back(curve, coordinates, *tangent);
  if (path.samples().size() < 2) return;
  const std::vector<Crossing> crossings = find_crossings(path);
  for (const Crossing& crossing : crossings) name(path, crossing);
  for (const auto& [end, side] : {std::pair{&path.samples().front(), -1.0}, {&path.samples().back(), 1.0}})
    name_end(curve, end->coordinates, side * end->tangent, stability_of(*end) != Stability::unstable);
  add_stretches(path, crossings, diagram_.branches);
  for (Seed& next : seeds_beyond_ends(path)) add(std::move(next), false);
  for (const double parameter : path.breaks()) {
    diagram_.complete = false;
    const std::string note = fmt::format("A branch could not be followed past {:.6g}.", parameter);
    if (std::ranges::count(diagram_.notes, note) == 0) diagram_.notes.push_back(note);
  }
}

void Explorer::name(const Path& path, const Crossing& crossing) {
  // A branch point is found to about the square root of the rounding error.
  constexpr double kZero = 1e-8;
  Found found{{}, crossing.sample.point};
  Bifurcation& bifurcation = found.bifurcation;
  const Face face = with_dependants(system_, united(path.curve().face(), path.blocks()[crossing.block]));
  int growing = 0;
  for (const Spectrum& spectrum : crossing.sample.spectra) growing += spectrum.growing();
  const int crossing_ones = crossing.frequency > 0 ? 2 : 1;
  bifurcation.changes_stability =
      growing <= crossing_ones &&
      std::ranges::any_of(std::array{crossing.after, crossing.after + 1}, [&](std::size_t k) {
        return stability_of(path.samples()[k]) != Stability::unstable;
      });
  if (crossing.frequency > 0) {
    const auto coefficient =
        first_lyapunov_coefficient(local_flow(system_, found.point, face), crossing.frequency);
    bifurcation.type = BifurcationType::hopf;
    bifurcation.frequency = crossing.frequency;
    bifurcation.lyapunov_coefficient = coefficient.vanishes ? 0 : coefficient.value;
    if (!coefficient.vanishes)
      bifurcation.criticality = coefficient.value < 0 ? Criticality::supercritical : Criticality::subcritical;
  } else if (!crossing.turns_back || !path.is_within_face(crossing.block)) {
    bifurcation.type = switch_branch(path, crossing, face, bifurcation.changes_stability);
  }
  const Vector widths = path.curve().widths(found.point);
  for (Index k = 0; k < widths.size(); ++k) {
    double& value = found.point[k < path.curve().axis() ? path.curve().face()[k] : system_.size()];
    if (std::abs(value) < kZero * widths[k]) value = 0;
  }
  bifurcation.parameter = found.point[system_.size()];
  bifurcation.state = reported_state(system_, found.point);
  if (range_.contains(bifurcation.parameter)) keep(std::move(found));
}

BifurcationType Explorer::switch_branch(const Path& path, const Crossing& crossing, const Face& face,
                                        bool urgent) {
  // The slope, in widths, below which the other branch leaves at right angles to the axis. An invasion is
  // located to full precision, a branch point within a face to half of it.
  const double upright = path.is_within_face(crossing.block) ? 1e-5 : 1e-9;
  constexpr double kShareOfRange = 1e-2;
  const Kernel kernel = kernel_of(local_flow(system_, crossing.sample.point, face));
  const std::vector<Seed> seeds =
      seeds_across(path, crossing, face, among_all_states(system_, face, kernel.direction));
  for (const Seed& seed : seeds) add(seed, urgent);
  const double parameter = crossing.sample.point[system_.size()];
  const double width =
      std::max(std::abs(parameter), range_.reaches_zero() ? kShareOfRange * range_.length() : 0);
  if (!(std::abs(kernel.quadratic) < upright * width * std::abs(crossing.speed)))
    return BifurcationType::transcritical;
  // A whole line of equilibria at this one value has no prongs: it is the limit of a transcritical point.
  const bool is_line = !seeds.empty() && std::ranges::all_of(seeds, [&](const Seed& seed) {
    const Curve curve(system_, range_, seed.face);
    const auto tangent = curve.only_tangent(curve.coordinates(seed.point));
    return !tangent || std::abs((*tangent)[curve.axis()]) < kUpright * kShareOfRange;
  });
  return is_line ? BifurcationType::transcritical : BifurcationType::pitchfork;
}

// Where a branch ends on a line of equilibria, or at a point where the rates are 0/0, no branch that is
// followed has an eigenvalue that crosses zero.
void Explorer::name_end(const Curve& curve, const Vector& coordinates, const Vector& direction, bool stable) {
  constexpr double kAside = 1e-6;
  const std::optional<Seed> limit = limit_of(curve, coordinates, direction);
  const Index axis = system_.size();
  if (!limit || !range_.contains(limit->point[axis])) return;
  const auto& [face, point] = *limit;
  Vector before = point;
  Vector after = point;
  before[axis] -= kAside * range_.width(point[axis]);
  after[axis] += kAside * range_.width(point[axis]);
  if (system_.rates(point).hasNaN()) {
    stable = stable || has_no_growing_direction(system_, before) || has_no_growing_direction(system_, after);
  } else {
    // A line at this value alone meets a branch that is followed.
    const std::optional<Vector> beside = face.empty() ? std::nullopt : find_root(system_, face, after).root;
    if (!beside || continuum_dimension(system_, face, *beside, directions_at(system_, face, *beside)) == 0)
      return;
  }
  keep({{.type = BifurcationType::transcritical,
         .parameter = point[axis],
         .state = reported_state(system_, point),
         .changes_stability = stable},
        point});
}

void Explorer::keep(Found found) {
  constexpr double kSameParameter = 1e-4;
  constexpr double kSameState = 1e-4;
  const double coordinate = range_.coordinate(found.bifurcation.parameter);
  const auto last = found_.upper_bound(coordinate + kSameParameter);
  for (auto near = found_.lower_bound(coordinate - kSameParameter); near != last; ++near) {
    Bifurcation& known = near->second.bifurcation;
    const Bifurcation& latest = found.bifurcation;
    if (system_.distance(near->second.point, found.point) > kSameState ||
        std::abs(known.frequency - latest.frequency) > kSameState * known.frequency)
      continue;
    known.changes_stability = known.changes_stability || latest.changes_stability;
    // The prongs of a pitchfork turn back where they meet the other branch.
    if (known.type == BifurcationType::fold) known.type = latest.type;
    return;
  }
  found_.emplace(coordinate, std::move(found));
}

Diagram Explorer::finish() {
  for (auto& entry : found_) diagram_.bifurcations.push_back(std::move(entry.second.bifurcation));
  if (!seeds_.empty()) {
    diagram_.complete = false;
    diagram_.notes.emplace_back(
        "The list is not complete: there are too many branches to follow them all. Stable ones were followed "
        "first.");
  }
  return std::move(diagram_);
}

}  // namespace ecosweep::analysis
