#include "classify/aperiodic/aperiodic_test.hpp"

namespace ecosweep::classify {
namespace {

// In returns. Most transients are over before the first window.
constexpr std::size_t kWait = 64;
// A window costs five times what its steps do, and is wasted on a start that is on its way to a known cycle.
constexpr std::size_t kWaitBesideCycle = 384;
constexpr std::size_t kFirstReturns = 128;
constexpr std::size_t kMostReturns = 8192;
constexpr std::size_t kMostSamplePoints = 512;

}  // namespace

void AperiodicTest::reset() {
  running_ = moved_trajectory_ = false;
  waited_ = returns_near_ = 0;
  length_ = kFirstReturns;
  earlier_ = Rule::none;
  candidate_.reset();
}

void AperiodicTest::witness(const Verdict& verdict) {
  if (!chaos_seen_) return;
  KnownAttractors& known = *history_.known;
  if (verdict.attractor >= 0 &&
      known.attractors()[static_cast<std::size_t>(verdict.attractor)].outcome != Outcome::chaos)
    known.remember_transient(std::move(*chaos_seen_));
  chaos_seen_.reset();
}

void AperiodicTest::begin(const Returns& returns) {
  running_ = true;
  window_.points.clear();
  record_.clear();
  meter_.begin(OrbitMeter::Growth::exponents, returns.extent(std::min(returns.size(), kWait)));
}

Ending AperiodicTest::join_sample(const Returns& returns) {
  const std::vector<AperiodicSample>& samples = history_.known->samples();
  for (std::size_t index = 0; index < samples.size(); ++index) {
    const AperiodicSample& sample = samples[index];
    if (sample.map != history_.map ||
        distance_to_sample(history_, sample, returns[0].y, sample.radius) > sample.radius)
      continue;
    returns_near_ = near_sample_ == index ? returns_near_ + 1 : 1;
    near_sample_ = index;
    const Finding finding = rules::known_set(returns, returns_near_);
    if (!history_.accepts(finding)) return std::nullopt;
    return history_.arrive(finding, sample.attractor, sample.invaders);
  }
  returns_near_ = 0;
  return std::nullopt;
}

Ending AperiodicTest::add(const Returns& returns) {
  moved_trajectory_ = false;
  if (history_.is_planar()) return std::nullopt;
  if (Ending verdict = join_sample(returns)) return verdict;
  if (candidate_) return await_confirmation(*candidate_, returns);
  if (!running_) {
    if (++waited_ >= (history_.known->cycles().empty() ? kWait : kWaitBesideCycle)) begin(returns);
    return std::nullopt;
  }
  meter_.add(record_);
  record_.clear();
  std::vector<Values>& points = window_.points;
  Extent& half = window_.halves[points.size() < length_ / 2 ? 0 : 1];
  if (points.size() % (length_ / 2) == 0) half = returns[0].loop;
  half.include(returns[0].loop);
  points.push_back(returns[0].y);
  if (points.size() == length_ / 2 && !meter_.growths().empty()) window_.early = meter_.growths()[0];
  if (points.size() < length_) return std::nullopt;
  if (remove_vanishing()) {
    reset();
    moved_trajectory_ = true;
    return std::nullopt;
  }
  conclude();
  if (candidate_) return await_confirmation(*candidate_, returns);
  length_ = std::min(2 * length_, kMostReturns);
  begin(returns);
  return std::nullopt;
}

bool AperiodicTest::remove_vanishing() {
  using namespace thresholds::chaos;
  const auto& [first, second] = window_.halves;
  Indices vanishing;
  for (std::size_t i = 0; i < history_.n; ++i) {
    if (history_.is_rare(i, second.high[i], kVanishingShare) && !history_.trajectory.is_zero(i) &&
        history_.fall(i, first.high[i], second.high[i]) > kGrowth)
      vanishing.push_back(i);
  }
  return history_.remove(vanishing);
}

AperiodicSample AperiodicTest::make_sample() const {
  // A state that hardly moves is measured against this share of the others' range.
  constexpr double kLeastRange = 0.1;
  // The radius is twice the gap that this many points in a hundred have to their nearest neighbour.
  constexpr std::size_t kPercentile = 97;
  const std::vector<Values>& points = window_.points;
  AperiodicSample sample;
  sample.map = history_.map;
  sample.points.assign(points.end() - static_cast<std::ptrdiff_t>(std::min(points.size(), kMostSamplePoints)),
                       points.end());
  meter_.invasion(sample.invaders);
  const Extent& extent = window_.whole;
  const double amplitude = std::min(history_.amplitude(extent), 1.0);
  for (std::size_t i = 0; i < history_.n; ++i) {
    const double range = std::max(extent.range(i), kLeastRange * amplitude * history_.unit(i, extent));
    sample.weights.push_back(1 / (history_.system.is_angle(i) ? kTurn : range));
  }
  std::vector<double> gaps;
  for (std::size_t k = 0; k < sample.points.size(); ++k)
    gaps.push_back(distance_to_sample(history_, sample, sample.points[k], 0, k));
  std::ranges::sort(gaps);
  sample.radius = 2 * gaps[gaps.size() * kPercentile / 100];
  return sample;
}

void AperiodicTest::conclude() {
  // Shares of a range by which two samples of one set may differ in their figures.
  constexpr double kChaosResolution = 0.1;
  constexpr double kTorusResolution = 0.02;
  const Values& growths = meter_.growths();
  if (growths.empty()) return;
  window_.late = growths[0] - window_.early;
  window_.whole = meter_.extent();
  Finding finding = rules::torus(history_, window_);
  if (!history_.accepts(finding)) finding = rules::chaos(history_, window_);
  const Rule holds = history_.accepts(finding) ? finding.rule() : Rule::none;
  if (std::exchange(earlier_, holds) != holds || holds == Rule::none) return;

  AperiodicSample sample = make_sample();
  result::Attractor found;
  found.outcome = holds == Rule::chaos ? Outcome::chaos : Outcome::quasiperiodic;
  found.states = meter_.figures(holds == Rule::chaos ? kChaosResolution : kTorusResolution);
  const auto* const leading = std::ranges::find_if(
      growths, [&](double growth) { return std::abs(growth) >= window_.neutral_growth(); });
  found.continuum = leading == growths.end();
  found.exponent =
      std::max(found.continuum ? 0 : *leading / meter_.duration(), meter_.invasion(sample.invaders));
  if (holds == Rule::chaos) chaos_seen_ = found;
  candidate_ = Candidate{finding, std::move(sample), std::move(found)};
  running_ = false;
}

// The trajectory goes on, which is cheap with nothing recorded.
Ending AperiodicTest::await_confirmation(Candidate& candidate, const Returns& returns) {
  constexpr std::size_t kReturnsBetweenLooks = 16;
  constexpr std::size_t kLooksToHaveLeft = 8;
  if (candidate.finding.rule() != Rule::chaos) return confirm(candidate, candidate.finding);
  if (++candidate.served % kReturnsBetweenLooks != 0) return std::nullopt;
  const double radius = 2 * candidate.sample.radius;
  // In chaos the returns nearly repeat at some lag or other. On a cycle it is the same lag each time.
  const std::size_t lag = returns.settled_lag();
  const bool settles = std::exchange(candidate.lag, lag) == lag && lag != 0;
  if (settles || distance_to_sample(history_, candidate.sample, returns[0].y, radius) > radius) {
    if (++candidate.strayed > kLooksToHaveLeft) reset();
    return std::nullopt;
  }
  candidate.strayed = 0;
  const Finding finding =
      rules::lasting_chaos(history_, candidate.finding, candidate.attractor, candidate.served);
  return history_.accepts(finding) ? Ending(confirm(candidate, finding)) : std::nullopt;
}

Verdict AperiodicTest::confirm(Candidate& candidate, const Finding& finding) {
  KnownAttractors& known = *history_.known;
  AperiodicSample& sample = candidate.sample;
  for (const AperiodicSample& other : known.samples()) {
    const Outcome outcome = known.attractors()[static_cast<std::size_t>(other.attractor)].outcome;
    if (other.map != sample.map || outcome != candidate.attractor.outcome) continue;
    const auto near = std::ranges::count_if(sample.points, [&](const Values& y) {
      return distance_to_sample(history_, other, y, other.radius) <= other.radius;
    });
    if (2 * near > std::ssize(sample.points))
      return history_.arrive(finding, other.attractor, other.invaders);
  }
  const Verdict verdict = history_.arrive(finding, candidate.attractor, sample.invaders);
  if (!candidate.attractor.continuum && verdict.attractor >= 0) {
    sample.attractor = verdict.attractor;
    known.served(sample.map);
    known.remember(std::move(sample));
  }
  return verdict;
}

}  // namespace ecosweep::classify
