#include "numerics/conserved.hpp"

#include <algorithm>
#include <cmath>

namespace ecosweep::numerics {
namespace {

using Weights = std::vector<double>;

// A sum that cancels to this share of its terms is zero, allowing for weights that were found numerically.
constexpr double kCancelsFully = 2e-13;
// A term with less than this share of a sum is the error of the weights.
constexpr double kNoTerm = 1e-10;

// Gauss-Jordan elimination with complete pivoting, on samples without units.
class Elimination {
 public:
  explicit Elimination(const Samples& samples)
      : n_(samples.width), m_(samples.count()), units_(n_, 1), a_(m_ * n_), pivot_rows_(n_, m_) {
    for (std::size_t i = 0; i < n_; ++i) units_[i] = usual_size(samples, i);
    for (std::size_t row = 0; row < m_; ++row) {
      double largest = 0;
      for (std::size_t i = 0; i < n_; ++i) largest = std::max(largest, samples.size(row, i) / units_[i]);
      for (std::size_t i = 0; i < n_ && largest > 0; ++i)
        at(row, i) = samples.value(row, i) / (units_[i] * largest);
    }
    for (std::size_t rank = 0; rank < m_ && eliminate(rank);) ++rank;
  }

  // One for each column without a pivot.
  std::vector<Weights> null_space() {
    std::vector<Weights> basis;
    for (std::size_t free = 0; free < n_; ++free) {
      if (pivot_rows_[free] < m_) continue;
      Weights& weights = basis.emplace_back(n_);
      for (std::size_t i = 0; i < n_; ++i) {
        const double share = i == free ? 1 : pivot_rows_[i] < m_ ? -at(pivot_rows_[i], free) : 0;
        weights[i] = std::abs(share) > kNoTerm ? share / units_[i] : 0;
      }
    }
    return basis;
  }

 private:
  double& at(std::size_t row, std::size_t column) { return a_[row * n_ + column]; }

  [[nodiscard]] double usual_size(const Samples& samples, std::size_t i) const {
    int exponents = 0;
    int count = 0;
    for (std::size_t row = 0; row < m_; ++row) {
      if (!std::isnormal(samples.size(row, i))) continue;
      exponents += std::ilogb(samples.size(row, i));
      ++count;
    }
    return std::ldexp(1, exponents / std::max(count, 1));
  }

  // Returns false if only rounding is left.
  bool eliminate(std::size_t top) {
    const auto largest = std::max_element(&at(top, 0), a_.data() + a_.size(),
                                          [](double x, double y) { return std::abs(x) < std::abs(y); });
    const double pivot = *largest;
    if (!(std::abs(pivot) > kCancelsFully)) return false;
    const auto place = static_cast<std::size_t>(largest - a_.data());
    const std::size_t column = place % n_;
    for (std::size_t i = 0; i < n_; ++i) {
      std::swap(at(top, i), at(place / n_, i));
      at(top, i) /= pivot;
    }
    for (std::size_t row = 0; row < m_; ++row) {
      const double factor = row == top ? 0 : at(row, column);
      for (std::size_t i = 0; i < n_ && factor != 0; ++i) at(row, i) -= factor * at(top, i);
    }
    pivot_rows_[column] = top;
    return true;
  }

  std::size_t n_, m_;
  std::vector<double> units_, a_;
  std::vector<std::size_t> pivot_rows_;
};

bool is_positive(const Weights& weights) { return std::ranges::min(weights) >= 0; }

void begin_with_one(Weights& weights) {
  const double first = *std::ranges::find_if(weights, [](double weight) { return weight != 0; });
  for (double& weight : weights) weight = weight / first + 0.0;  // The sum turns -0 into 0.
}

// With E + C conserved, S + P - E becomes S + P + C.
void make_positive(Weights& weights, const std::vector<Weights>& basis) {
  for (const double sign : {1, -1}) {
    Weights sum = weights;
    for (double& weight : sum) weight *= sign;
    for (const Weights& other : basis) {
      if (!is_positive(other)) continue;
      double multiple = 0;
      for (std::size_t i = 0; i < sum.size(); ++i)
        multiple = other[i] > 0 ? std::max(multiple, -sum[i] / other[i]) : multiple;
      for (std::size_t i = 0; i < sum.size(); ++i) {
        const double added = multiple * other[i];
        sum[i] = std::abs(sum[i] + added) > kNoTerm * added ? sum[i] + added : 0;
      }
    }
    if (!is_positive(sum)) continue;
    weights = sum;
    return begin_with_one(weights);
  }
}

// The weights that are simple fractions but for rounding, as those fractions.
Weights simplified(Weights weights) {
  constexpr double kCommonDenominator = 8 * 9 * 125 * 7;
  for (double& weight : weights) {
    const double simple = std::round(weight * kCommonDenominator) / kCommonDenominator;
    if (std::abs(simple - weight) < kNoTerm * std::min(1.0, std::abs(weight))) weight = simple;
  }
  return weights;
}

}  // namespace

bool cancels(const Samples& samples, std::span<const double> weights) {
  for (std::size_t row = 0; row < samples.count(); ++row) {
    double sum = 0;
    double size = 0;
    for (std::size_t i = 0; i < samples.width; ++i) {
      sum += weights[i] * samples.value(row, i);
      size += std::abs(weights[i]) * samples.size(row, i);
    }
    if (!(std::abs(sum) <= kCancelsFully * size)) return false;
  }
  return true;
}

std::vector<Weights> cancelling_sums(const Samples& samples) {
  if (samples.count() <= samples.width) return {};
  std::vector<Weights> basis = Elimination(samples).null_space();
  std::ranges::for_each(basis, begin_with_one);
  for (Weights& weights : basis) {
    if (!is_positive(weights)) make_positive(weights, basis);
    if (Weights simple = simplified(weights); cancels(samples, simple)) weights = std::move(simple);
  }
  std::erase_if(basis, [&](const Weights& weights) { return !cancels(samples, weights); });
  // The order of the pivots is an accident of the samples.
  std::ranges::sort(basis, [](const Weights& a, const Weights& b) {
    const auto is_absent = [](double weight) { return weight == 0; };
    return std::ranges::lexicographical_compare(a, b, {}, is_absent, is_absent);
  });
  return basis;
}

}  // namespace ecosweep::numerics
