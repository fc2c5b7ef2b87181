#include "transform/transform.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace ecosweep::transform {

std::vector<std::vector<double>> Subject::sample() const {
  constexpr std::size_t kTrajectories = 24;
  std::mt19937_64 random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): every run must find the same.
  std::vector<std::vector<double>> sampled(kTrajectories);
  for (std::vector<double>& one : sampled) {
    const std::uint64_t point = random() % point_count;
    one = inputs(point, random() % start_count);
  }
  return sampled;
}

std::vector<double> Subject::sizes() const {
  std::vector<double> largest(model.states.size());
  for (const std::vector<double>& one : sample()) {
    for (std::size_t i = 0; i < largest.size(); ++i)
      largest[i] = std::fmax(largest[i], std::abs(one[model::Model::state_input(i)]));
  }
  const double of_all = std::ranges::max(largest);
  std::ranges::replace(largest, 0.0, of_all > 0 ? of_all : 1);
  return largest;
}

}  // namespace ecosweep::transform
