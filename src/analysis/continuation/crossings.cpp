#include "analysis/continuation/crossings.hpp"

#include <algorithm>

namespace ecosweep::analysis {
namespace {

// The eigenvalue of a given rank, by real part, in one block.
struct Watched {
  std::size_t block = 0;
  std::size_t rank = 0;
  bool beside_zeros = false;  ///< Whether other real parts of the block are zero all along.

  [[nodiscard]] Complex value(const Sample& sample) const { return sample.spectra[block].values[rank]; }
  [[nodiscard]] bool grows(const Sample& sample) const {
    return value(sample).real() > (beside_zeros ? sample.spectra[block].rounding : 0);
  }
};

// Bisection. Its guesses are chords of the ever shorter bracket, so they stay on the path at a branch point,
// where Newton's method could not tell the two branches apart.
std::optional<Crossing> locate(const Path& path, std::size_t after, const Watched& watched) {
  constexpr int kHalvings = 50;
  constexpr int kCorrectorSteps = 6;
  constexpr double kShortestBracket = 1e-14;
  // A real part that is no nearer zero than this share of its change over the step has jumped.
  constexpr double kContinuous = 1e-3;
  const Sample& before = path.samples()[after];
  const Sample& behind = path.samples()[after + 1];
  const Curve& curve = path.curve();
  std::array bracket{before, behind};
  for (int halving = 0; halving < kHalvings; ++halving) {
    const Vector chord = bracket[1].coordinates - bracket[0].coordinates;
    if (chord.norm() < kShortestBracket) break;
    Vector middle = bracket[0].coordinates + chord / 2;
    const auto corrected = curve.correct(middle, chord.normalized(), kCorrectorSteps);
    if (corrected && (*corrected - middle).norm() < chord.norm() / 2) middle = *corrected;
    Sample sample = path.sample_at(std::move(middle), before.tangent);
    bracket.at(watched.grows(sample) == watched.grows(before) ? 0 : 1) = std::move(sample);
  }
  const Index axis = curve.system().size();
  const double change = watched.value(behind).real() - watched.value(before).real();
  const bool turns_back = before.tangent[curve.axis()] * behind.tangent[curve.axis()] < 0;
  const double gap = std::abs(watched.value(bracket[1]).real() - watched.value(bracket[0]).real());
  const bool jumps = !(gap < kContinuous * std::abs(change));
  if (jumps && !(turns_back && path.is_within_face(watched.block))) return std::nullopt;
  // Beside zeros, only the growing side holds the eigenvalue that crosses.
  Sample& found = bracket.at(watched.grows(bracket[0]) ? 0 : 1);
  const double turn = std::abs(watched.value(found).imag());
  // Rounding can split a double zero into a pair, but only by a sliver of the change over the step.
  const bool is_pair =
      !jumps && turn > found.spectra[watched.block].rounding + kContinuous * std::abs(change);
  return Crossing{std::move(found),
                  after,
                  watched.block,
                  is_pair ? turn : 0,
                  change / (behind.point[axis] - before.point[axis]),
                  turns_back};
}

void find_crossings_of_block(const Path& path, std::size_t block, std::vector<Crossing>& crossings) {
  const std::vector<Sample>& samples = path.samples();
  const auto neutral = [&](const Sample& sample) { return sample.spectra[block].neutral(); };
  const int lasting_zeros = neutral(*std::ranges::min_element(samples, {}, neutral));
  // A sample with a real part too small to have a sign is passed over.
  std::optional<std::size_t> anchor;
  for (std::size_t next = 0; next < samples.size(); ++next) {
    if (neutral(samples[next]) > lasting_zeros) continue;
    const std::size_t from = std::exchange(anchor, next).value_or(next);
    const auto [fewer, more] =
        std::minmax({samples[from].spectra[block].growing(), samples[next].spectra[block].growing()});
    for (int rank = fewer; rank < more; ++rank) {
      const Watched watched{block, static_cast<std::size_t>(rank), lasting_zeros > 0};
      std::size_t after = from;
      while (after + 1 < next && watched.grows(samples[after + 1]) == watched.grows(samples[from])) ++after;
      auto crossing = locate(path, after, watched);
      if (!crossing) continue;
      if (crossing->frequency > 0) ++rank;  // Its conjugate crosses with it.
      crossings.push_back(std::move(*crossing));
    }
  }
}

}  // namespace

std::vector<Crossing> find_crossings(const Path& path) {
  std::vector<Crossing> crossings;
  for (std::size_t block = 0; block < path.blocks().size(); ++block)
    find_crossings_of_block(path, block, crossings);
  std::ranges::stable_sort(crossings, {}, [&](const Crossing& crossing) {
    return std::pair{crossing.after,
                     (crossing.sample.coordinates - path.samples()[crossing.after].coordinates).norm()};
  });
  return crossings;
}

}  // namespace ecosweep::analysis
