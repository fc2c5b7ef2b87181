#include "sweep/grid/sobol.hpp"

#include <boost/random/sobol.hpp>
#include <random>

namespace ecosweep::sweep {

ScrambledSobol::ScrambledSobol(std::size_t coordinates, std::uint64_t seed, std::uint64_t stream)
    : coordinates_(coordinates) {
  if (coordinates == 0) return;
  std::seed_seq seeds = {seed & 0xFFFFFFFF, seed >> 32, stream};
  std::mt19937_64 random(seeds);
  for (Coordinate& coordinate : coordinates_) {
    coordinate.offset = random();
    coordinate.odd_factor = random() | 1;
  }
  boost::random::sobol engine(coordinates);
  for (unsigned bit = 0; bit < 32; ++bit) {
    // Boost skips the origin and counts in Gray code, so this point of its sequence is the direction of
    // `bit`.
    engine.seed((std::uint64_t{2} << bit) - 2);
    const unsigned half = 1U << (bit % 8);
    for (Coordinate& coordinate : coordinates_) {
      const auto direction = static_cast<std::uint32_t>(reversed(engine()));
      auto& table = coordinate.by_byte[bit / 8];
      for (unsigned low = 0; low < half; ++low) table[half + low] = table[low] ^ direction;
    }
  }
}

}  // namespace ecosweep::sweep
