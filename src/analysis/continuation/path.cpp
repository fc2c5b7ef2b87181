#include "analysis/continuation/path.hpp"

#include <algorithm>

#include "analysis/equilibria/faces.hpp"

namespace ecosweep::analysis {
namespace {

// Lengths are in the curve's coordinates, where 0.1 is a change of a tenth.
constexpr double kFirstStep = 1e-3;
constexpr double kLongestStride = 0.1;
constexpr double kShortestStep = 1e-8;
// An eigenvalue crosses the axis in a step no longer than this, lest the path hop a narrow gap between
// branches.
constexpr double kCrossingStep = 1e-3;
// Two crossings of one eigenvalue that are closer than this can be missed.
constexpr double kResolution = 1e-4;
constexpr double kStepGrowth = 1.6;
constexpr double kLeastStepsAlongAxis = 100;
constexpr double kStraightEnough = 0.99;  // The cosine of the largest turn in one step, 8 degrees.
constexpr int kCorrectorSteps = 8;
constexpr std::size_t kMostSamples = 20000;

// A step a little longer than the way to the nearest zero that the real parts are heading for. With it, one
// that crosses the axis and soon returns is seen on the far side.
double step_to_next_crossing(const Sample& before, const Sample& last) {
  constexpr double kOvershoot = 1.3;
  double steps = INFINITY;
  for (std::size_t block = 0; block < last.spectra.size(); ++block) {
    const Spectrum& spectrum = last.spectra[block];
    for (std::size_t k = 0; k < spectrum.values.size(); ++k) {
      const double real = spectrum.values[k].real();
      const double ahead = real / (before.spectra[block].values[k].real() - real);
      if (std::abs(real) > spectrum.rounding && ahead > 0) steps = std::min(steps, ahead);
    }
  }
  return std::max(kResolution, kOvershoot * steps * (last.coordinates - before.coordinates).norm());
}

double longest_step(const Curve& curve, const Sample& last) {
  // Where the parameter hardly moves, a population is on its way to zero or infinity and little happens.
  constexpr double kCreeping = 1e-3;
  constexpr double kCreepingStride = 0.4;
  const double speed = std::abs(last.tangent[curve.axis()]);
  const double width = curve.range().width(last.point[curve.system().size()]);
  return std::min(speed < kCreeping ? kCreepingStride : kLongestStride,
                  curve.range().length() / (kLeastStepsAlongAxis * speed * width));
}

}  // namespace

Path::Path(Curve curve, const Vector& coordinates, const Vector& tangent) : curve_(std::move(curve)) {
  System& system = curve_.system();
  Matrix pattern = stability_matrix(system, curve_.point(coordinates));
  for (const Index rate : curve_.face()) {
    for (Index state = 0; state < system.size(); ++state)
      pattern(rate, state) = system.may_depend(rate, state) ? 1 : 0;
  }
  const auto is_held = [&](Index i) { return pattern(i, i) == -INFINITY; };
  // A link among absent populations may be switched off where the path begins, and on further along.
  for (std::vector<Indices> blocks = irreducible_blocks(pattern); blocks != blocks_;) {
    blocks_ = blocks;
    follow(coordinates, tangent);
    if (system.is_lotka_volterra() || blocks_.size() == 1 || curve_.axis() + 2 > system.size()) break;
    for (const Sample& sample : samples_) {
      const Matrix slopes = system.jacobian(sample.point);
      for (Index i = 0; i < slopes.size(); ++i)
        pattern(i) = std::isnormal(slopes(i)) && !is_held(i % system.size()) ? 1 : pattern(i);
    }
    blocks = irreducible_blocks(pattern);
  }
}

void Path::follow(const Vector& coordinates, const Vector& tangent) {
  breaks_.clear();
  samples_ = {sample_at(coordinates, tangent)};
  if (extend()) return;
  std::ranges::reverse(samples_);
  for (Sample& sample : samples_) sample.tangent = -sample.tangent;
  extend();
}

bool Path::is_within_face(std::size_t block) const {
  return std::ranges::any_of(blocks_[block],
                             [&](Index i) { return std::ranges::binary_search(curve_.face(), i); });
}

bool Path::passes_through(const Vector& coordinates) const {
  for (std::size_t k = 1; k < samples_.size(); ++k) {
    if (curve_.passes(samples_[k - 1].coordinates, samples_[k].coordinates, coordinates)) return true;
  }
  return false;
}

Sample Path::sample_at(Vector coordinates, Vector tangent) const {
  Sample sample{std::move(coordinates), std::move(tangent), {}, {}};
  sample.point = curve_.point(sample.coordinates);
  const Matrix stability = stability_matrix(curve_.system(), sample.point);
  for (const Indices& block : blocks_)
    sample.spectra.push_back(spectrum_of(curve_.system(), sample.point, stability, block));
  return sample;
}

std::optional<Sample> Path::step_from(const Sample& last, double length) const {
  constexpr double kLargestCorrection = 0.2;  // As a share of the step.
  const Index axis = curve_.axis();
  Vector predicted = last.coordinates + length * last.tangent;
  Vector normal = last.tangent;
  const double inside = std::clamp(predicted[axis], curve_.range().first(), curve_.range().last());
  if (inside != predicted[axis]) {  // Land on the end of the range.
    predicted -= (predicted[axis] - inside) / last.tangent[axis] * last.tangent;
    normal = Vector::Unit(axis + 1, axis);
  }
  auto corrected = curve_.correct(predicted, normal, kCorrectorSteps);
  if (!corrected || (*corrected - predicted).norm() > kLargestCorrection * length) return std::nullopt;
  auto tangent = curve_.tangent(*corrected, last.tangent);
  if (!tangent || !(tangent->dot(last.tangent) > kStraightEnough)) return std::nullopt;
  if (!absent_stay_absent(curve_.system(), curve_.point(*corrected), curve_.face())) return std::nullopt;
  return sample_at(std::move(*corrected), std::move(*tangent));
}

// At a kink in the rates the branch leaves along the tangent of the far side, one way or the other.
std::optional<Sample> Path::turn_corner(const Sample& last) const {
  constexpr double kPastTheCorner = 100 * kShortestStep;
  const auto beyond = curve_.only_tangent(last.coordinates + kPastTheCorner * last.tangent);
  if (!beyond) return std::nullopt;
  for (const double sign : {1.0, -1.0}) {
    const Sample corner{last.coordinates, sign * *beyond, {}, {}};
    if (corner.tangent.dot(last.tangent) < kShortestStep - 1) continue;  // The way it came.
    auto next = step_from(corner, kResolution);
    if (next && next->tangent.dot(corner.tangent) > -next->tangent.dot(last.tangent)) return next;
  }
  return std::nullopt;
}

bool Path::crosses_within_face(const Sample& a, const Sample& b) const {
  for (std::size_t block = 0; block < blocks_.size(); ++block) {
    if (is_within_face(block) && a.spectra[block].growing() != b.spectra[block].growing()) return true;
  }
  return false;
}

// Whether the states have lately gone a long way while the parameter stood still, or are beyond all measure.
bool Path::has_stalled() const {
  constexpr double kLongWay = 2;
  constexpr double kStill = 1e-9;
  constexpr double kBeyondMeasure = 70;
  const Index axis = curve_.axis();
  const Vector& last = samples_.back().coordinates;
  if ((last.head(axis).array().abs() > kBeyondMeasure).any()) return true;
  for (auto sample = samples_.rbegin(); sample != samples_.rend(); ++sample) {
    if (std::abs(sample->coordinates[axis] - last[axis]) > kStill) return false;
    if ((sample->coordinates - last).norm() > kLongWay) return true;
  }
  return false;
}

bool Path::extend() {
  const std::size_t first = samples_.size();
  const Index axis = curve_.axis();
  double length = kFirstStep;
  while (samples_.size() < first + kMostSamples) {
    const Sample& last = samples_.back();
    const double end = last.tangent[axis] > 0 ? curve_.range().last() : curve_.range().first();
    if (std::copysign(1, last.tangent[axis]) * (end - last.coordinates[axis]) < kShortestStep) return false;
    std::optional<Sample> next = step_from(last, length);
    if (!next || (length > kCrossingStep && crosses_within_face(last, *next))) {
      length /= 2;
      if (length > kShortestStep) continue;
      next = turn_corner(last);
      length = kResolution;
    }
    if (!next) {
      // It has a right to end where a held population is released, or where the rates end or jump.
      const Vector beyond = curve_.point(last.coordinates + kResolution * last.tangent);
      System& system = curve_.system();
      if (!system.is_piecewise() && system.linearise(beyond, curve_.face()).finite() &&
          absent_stay_absent(system, beyond, curve_.face()))
        break;
      return false;
    }
    const Sample& start = samples_.front();
    if (samples_.size() > 2 && next->tangent.dot(start.tangent) > 0 &&
        curve_.passes(last.coordinates, next->coordinates, start.coordinates)) {
      samples_.push_back(
          sample_at(last.coordinates + curve_.gap(last.coordinates, start.coordinates), start.tangent));
      return true;
    }
    length =
        std::min({kStepGrowth * length, longest_step(curve_, *next), step_to_next_crossing(last, *next)});
    samples_.push_back(std::move(*next));
    if (has_stalled()) return false;
  }
  constexpr double kNearlyStalled = 1e-6;
  if (std::abs(samples_.back().tangent[axis]) > kNearlyStalled)
    breaks_.push_back(samples_.back().point[curve_.system().size()]);
  return false;
}

}  // namespace ecosweep::analysis
