#include "classify/aperiodic/aperiodic_test.hpp"

namespace ecosweep::classify {
namespace {

// In returns. Most transients are over before the first window.
constexpr std::size_t kWait = 64;
constexpr std::size_t kFirstWindow = 128;
constexpr std::size_t kLongestWindow = 8192;
constexpr std::size_t kReturnsToJoin = 32;
constexpr std::size_t kMostSamplePoints = 512;
// On a torus perturbations grow no faster than the time, which is under one e-folding in the second half of a
// window.
constexpr double kChaoticGrowth = 5;

}  // namespace

void AperiodicTest::reset() {
  running_ = moved_trajectory_ = false;
  waited_ = returns_near_ = 0;
  length_ = kFirstWindow;
  earlier_ = Outcome::none;
  candidate_.reset();
}

void AperiodicTest::begin(const Returns& returns) {
  running_ = true;
  points_.clear();
  record_.clear();
  meter_.begin(OrbitMeter::Growth::exponents, returns.extent(std::min(returns.size(), kWait)));
}

double AperiodicTest::nearest(const AperiodicSample& sample, const Values& y, double enough,
                              std::size_t skipped) const {
  double best = kInfinity;
  for (std::size_t k = 0; k < sample.points.size() && best > enough; ++k) {
    double apart = k == skipped ? kInfinity : 0;
    for (std::size_t i = 0; i < history_.n && apart < best; ++i) {
      const double other = sample.points[k][i];
      // A population that the sample lacks, and that cannot invade, may still be on its way out.
      if (other == history_.system.zero(i) && !sample.invaders[i] &&
          history_.is_rare(i, y[i], kFadingShare * kFadingShare))
        continue;
      apart = std::max(apart, std::abs(history_.difference(i, y[i], other)) * sample.weights[i]);
    }
    best = std::min(best, apart);
  }
  return best;
}

std::optional<Verdict> AperiodicTest::join_sample(const Returns& returns,
                                                  const std::optional<Section>& section) {
  const std::vector<AperiodicSample>& samples = history_.known->samples;
  for (std::size_t index = 0; index < samples.size(); ++index) {
    const AperiodicSample& sample = samples[index];
    if (sample.section != section ||
        nearest(sample, returns[0].y, sample.radius, sample.points.size()) > sample.radius)
      continue;
    returns_near_ = near_sample_ == index ? returns_near_ + 1 : 1;
    near_sample_ = index;
    // A trajectory that is settling on a cycle among the points is not on the attractor.
    if (returns_near_ < kReturnsToJoin || returns.settled_lag() != 0) return std::nullopt;
    return history_.arrive(sample.attractor, sample.invaders);
  }
  returns_near_ = 0;
  return std::nullopt;
}

std::optional<Verdict> AperiodicTest::add(const Returns& returns, const std::optional<Section>& section) {
  moved_trajectory_ = false;
  if (history_.is_planar()) return std::nullopt;
  if (auto verdict = join_sample(returns, section)) return verdict;
  if (candidate_) return await_confirmation(returns);
  if (!running_) {
    if (++waited_ >= kWait) begin(returns);
    return std::nullopt;
  }
  meter_.add(record_);
  record_.clear();
  Extent& half = halves_[points_.size() < length_ / 2 ? 0 : 1];
  if (points_.size() % (length_ / 2) == 0) half = returns[0].loop;
  half.include(returns[0].loop);
  points_.push_back(returns[0].y);
  if (points_.size() == length_ / 2) first_half_growths_ = meter_.growths();
  if (points_.size() < length_) return std::nullopt;
  if (remove_vanishing()) {
    reset();
    moved_trajectory_ = true;
    return std::nullopt;
  }
  conclude(section);
  if (candidate_) return await_confirmation(returns);
  length_ = std::min(2 * length_, kLongestWindow);
  begin(returns);
  return std::nullopt;
}

// A population far under its peak, whose second half of the window lies well under its first, has no way
// back.
bool AperiodicTest::remove_vanishing() {
  constexpr double kVanishingShare = 1e-30;
  Values y = points_.back();
  for (std::size_t i = 0; i < history_.n; ++i) {
    if (!history_.is_rare(i, halves_[1].high[i], kVanishingShare) || history_.trajectory.is_zero(i)) continue;
    const double fall = history_.system.is_logarithm(i) ? halves_[0].high[i] - halves_[1].high[i]
                                                        : std::log(halves_[0].high[i] / halves_[1].high[i]);
    if (fall > kChaoticGrowth) y[i] = history_.system.zero(i);
  }
  if (y == points_.back()) return false;
  history_.trajectory.move_to(view(y));
  return true;
}

// On a torus, smoothly weighted averages converge faster than any power of the length (Das et al. 2017). So
// the two halves of a window agree closely, unless the returns are still spiralling in or out.
bool AperiodicTest::is_stationary(double share) const {
  const std::size_t count = points_.size() / 2;
  for (std::size_t i = 0; i < history_.n; ++i) {
    std::array<double, 2> means{};
    std::array<double, 2> spreads{};
    for (std::size_t half = 0; half < 2; ++half) {
      std::array<double, 3> moments{};
      for (std::size_t k = 0; k < count; ++k) {
        const double place = (static_cast<double>(k) + 0.5) / static_cast<double>(count);
        const double weight = std::exp(-1 / (place * (1 - place)));
        const double offset = history_.difference(i, points_[half * count + k][i], points_[0][i]);
        const double value = history_.system.is_angle(i) ? std::sin(offset) : offset;
        moments = {moments[0] + weight, moments[1] + weight * value, moments[2] + weight * value * value};
      }
      means[half] = moments[1] / moments[0];
      spreads[half] = std::sqrt(std::max(moments[2] / moments[0] - means[half] * means[half], 0.0));
    }
    const double allowed =
        share * spreads[0] + 100 * history_.base_tolerance * history_.unit(i, meter_.extent());
    if (!(std::abs(means[0] - means[1]) <= allowed && std::abs(spreads[0] - spreads[1]) <= allowed))
      return false;
  }
  return true;
}

AperiodicSample AperiodicTest::make_sample(const std::optional<Section>& section) const {
  AperiodicSample sample;
  sample.section = section;
  sample.points.assign(
      points_.end() - static_cast<std::ptrdiff_t>(std::min(points_.size(), kMostSamplePoints)),
      points_.end());
  meter_.invasion(sample.invaders);
  const Extent& extent = meter_.extent();
  const double amplitude = std::min(history_.amplitude(extent), 1.0);
  for (std::size_t i = 0; i < history_.n; ++i) {
    sample.weights.push_back(1 /
                             (history_.system.is_angle(i)
                                  ? kTurn
                                  : std::max(extent.range(i), 0.1 * amplitude * history_.unit(i, extent))));
  }
  std::vector<double> gaps;
  for (std::size_t k = 0; k < sample.points.size(); ++k)
    gaps.push_back(nearest(sample, sample.points[k], 0, k));
  std::ranges::sort(gaps);
  sample.radius = 2 * gaps[gaps.size() * 97 / 100];
  return sample;
}

void AperiodicTest::conclude(const std::optional<Section>& section) {
  const Values& growths = meter_.growths();
  if (growths.empty()) return;
  const double early = first_half_growths_[0];
  const double late = growths[0] - early;
  const double bounded = 2 + std::log(static_cast<double>(length_));
  // Long windows allow for a section that cuts the torus badly, where averages converge slowly.
  const double share = length_ < 2048 ? 3e-3 : 2e-2;
  bool spread = false;
  bool steady = true;
  for (std::size_t i = 0; i < history_.n; ++i) {
    const double unit = history_.unit(i, meter_.extent());
    const double shift = std::abs(history_.difference(i, halves_[0].high[i], halves_[1].high[i]));
    const double range = std::min(halves_[0].range(i), halves_[1].range(i));
    steady = steady && (history_.system.is_angle(i) || shift <= 0.5 * range + 1e-3 * unit);
    spread = spread || std::ranges::any_of(points_, [&](const Values& y) {
               return std::abs(history_.difference(i, y[i], points_[0][i])) >
                      1e-3 * std::min(range, unit) + 1e3 * history_.base_tolerance * unit;
             });
  }
  Outcome looks = Outcome::none;
  if (spread && steady && early > kChaoticGrowth && late > kChaoticGrowth) looks = Outcome::chaos;
  if (spread && std::abs(growths[0]) < bounded && std::abs(late) < kChaoticGrowth / 2 && is_stationary(share))
    looks = Outcome::quasiperiodic;
  if (looks == Outcome::none || std::exchange(earlier_, looks) != looks) {
    earlier_ = looks;
    return;
  }

  AperiodicSample sample = make_sample(section);
  result::Attractor found;
  found.outcome = looks;
  found.states = meter_.figures(looks == Outcome::chaos ? 0.1 : 0.02);
  const auto* const contracting = std::find_if(growths.data(), growths.data() + growths.size(),
                                               [&](double growth) { return std::abs(growth) >= bounded; });
  found.continuum = contracting == growths.data() + growths.size();
  found.exponent =
      std::max(found.continuum ? 0 : *contracting / meter_.duration(), meter_.invasion(sample.invaders));
  found_ = std::move(found);
  candidate_ = std::move(sample);
  running_ = false;
  served_ = strayed_ = lag_ = 0;
}

// Chaos can be a long transient. So the trajectory goes on, which is cheap with nothing recorded, and the
// longer if it is known to have somewhere else to go.
std::optional<Verdict> AperiodicTest::await_confirmation(const Returns& returns) {
  constexpr std::size_t kConfirmation = 2048;
  constexpr std::size_t kConfirmationWithRival = 16384;
  constexpr std::size_t kReturnsBetweenLooks = 16;
  if (!candidate_ || found_.outcome != Outcome::chaos) return confirm();
  if (++served_ % kReturnsBetweenLooks != 0) return std::nullopt;
  const double radius = 2 * candidate_->radius;
  // In chaos the returns nearly repeat at some lag or other. On a cycle it is the same lag each time.
  const std::size_t lag = returns.settled_lag();
  const bool settles = std::exchange(lag_, lag) == lag && lag != 0;
  const bool strays =
      settles || nearest(*candidate_, returns[0].y, radius, candidate_->points.size()) > radius;
  strayed_ = strays ? strayed_ + 1 : 0;
  if (strayed_ > 8) reset();
  const KnownAttractors& known = *history_.known;
  const bool rival = !known.cycles.empty() ||
                     std::ranges::any_of(known.equilibria,
                                         [](const Equilibrium& equilibrium) {
                                           return equilibrium.kind == Equilibrium::Kind::sink;
                                         }) ||
                     std::ranges::any_of(known.attractors, [](const result::Attractor& other) {
                       return other.stable && other.outcome != Outcome::chaos;
                     });
  const bool served =
      served_ >= (rival ? kConfirmationWithRival : kConfirmation) || history_.trajectory.budget_spent() > 0.5;
  return served && !strays ? std::optional(confirm()) : std::nullopt;
}

Verdict AperiodicTest::confirm() {
  AperiodicSample sample = candidate_.value_or(AperiodicSample{});
  const std::optional<Section> section = sample.section;
  // A population that was removed as vanishing, yet could invade, was only in a long decline.
  for (std::size_t i = 0; i < history_.n; ++i) {
    const bool removed = history_.peak[i] > history_.system.zero(i) &&
                         history_.trajectory.loss(i) == integrate::Trajectory::Loss::none;
    if (sample.invaders[i] && removed) return Verdict{-1, result::Trouble::max_steps};
  }
  for (const AperiodicSample& known : history_.known->samples) {
    if (known.section != section ||
        history_.known->attractors[static_cast<std::size_t>(known.attractor)].outcome != found_.outcome)
      continue;
    const auto near = std::ranges::count_if(sample.points, [&](const Values& y) {
      return nearest(known, y, known.radius, known.points.size()) <= known.radius;
    });
    if (2 * static_cast<std::size_t>(near) > sample.points.size())
      return history_.arrive(known.attractor, known.invaders);
  }
  const Verdict verdict = history_.arrive(found_, sample.invaders);
  if (!found_.continuum && verdict.attractor >= 0) {
    sample.attractor = verdict.attractor;
    history_.known->samples.push_back(std::move(sample));
    history_.known->section = section;
  }
  return verdict;
}

}  // namespace ecosweep::classify
