#include "classify/equilibrium/capture_zone.hpp"

#include <bit>

#include "classify/thresholds.hpp"
#include "numerics/linear_algebra.hpp"

namespace ecosweep::classify {
namespace {

using thresholds::stable_equilibrium::kAllowedRemainder;
using thresholds::stable_equilibrium::kFurthestReach;

// Radii are tried upwards from this share of the largest, so that structure on a small scale is not skipped.
constexpr double kFirstRadius = 1e-6;
constexpr double kRadiusFactor = 10;

class ZoneProbe {
 public:
  ZoneProbe(const integrate::System& system, Field& field, const Equilibrium& equilibrium,
            const Indices& open, const Matrix& jacobian, const numerics::LyapunovNorm& norm)
      : system_(system),
        field_(field),
        equilibrium_(equilibrium),
        open_(open),
        jacobian_(jacobian),
        norm_(norm),
        m_(open.size()),
        inverse_(m_),
        offset_(m_),
        remainder_(m_) {
    for (std::size_t column = 0; column < m_; ++column) {
      for (std::size_t row = column + 1; row-- > 0;) {
        double sum = row == column ? 1 : 0;
        for (std::size_t k = row + 1; k <= column; ++k) sum -= norm.upper(row, k) * inverse_(k, column);
        inverse_(row, column) = sum / norm.upper(row, row);
      }
    }
    field_.set_state(equilibrium.x);
  }

  // How far the ellipsoid of radius 1 reaches along open state `k`.
  [[nodiscard]] double reach(std::size_t k) const {
    double sum = 0;
    for (std::size_t column = k; column < m_; ++column) sum += inverse_(k, column) * inverse_(k, column);
    return std::sqrt(sum);
  }

  // The largest remainder on a shell, as a share of the decay: in two directions, or in all that are tried.
  double remainder(double radius, bool thorough) {
    std::size_t directions = thorough && m_ > 1 ? 2 * m_ : 1;
    double largest = 0;
    for (std::size_t direction = 0; direction < directions; ++direction) {
      for (const double side : {radius, -radius}) {
        set_offset(direction, side);
        const double share = remainder_at_offset();
        if (!(share <= largest)) largest = std::isnan(share) ? HUGE_VAL : share;
      }
    }
    return largest;
  }

 private:
  // First the diagonals, with signs in varied patterns, then the axes.
  void set_offset(std::size_t direction, double radius) {
    const double diagonal = radius / std::sqrt(static_cast<double>(m_));
    for (std::size_t row = 0; row < m_; ++row) {
      double sum = direction < m_ ? 0 : radius * inverse_(row, direction - m_);
      for (std::size_t k = row; direction < m_ && k < m_; ++k)
        sum += (std::popcount(direction & k) % 2 == 0 ? diagonal : -diagonal) * inverse_(row, k);
      const std::size_t i = open_[row];
      offset_[row] = system_.is_population(i) && equilibrium_.x[i] == 0 ? std::abs(sum) : sum;
    }
  }

  [[nodiscard]] double squared_norm(const Values& vector) const {
    double total = 0;
    for (std::size_t row = 0; row < m_; ++row) {
      double sum = 0;
      for (std::size_t k = row; k < m_; ++k) sum += norm_.upper(row, k) * vector[k];
      total += sum * sum;
    }
    return total;
  }

  double remainder_at_offset() {
    for (std::size_t k = 0; k < m_; ++k)
      field_[open_[k]] = equilibrium_.x[open_[k]] + offset_[k] * equilibrium_.scale[open_[k]];
    field_.evaluate();
    for (std::size_t i = 0; m_ < system_.size() && i < system_.size(); ++i) {
      if (equilibrium_.lacking[i] && system_.is_floored(i) && field_.rate(i) > 0) return HUGE_VAL;
    }
    for (std::size_t row = 0; row < m_; ++row) {
      remainder_[row] = field_.flow(open_[row]) / equilibrium_.scale[open_[row]];
      for (std::size_t k = 0; k < m_; ++k) remainder_[row] -= jacobian_(row, k) * offset_[k];
    }
    return std::sqrt(squared_norm(remainder_) / squared_norm(offset_)) / norm_.decay;
  }

  const integrate::System& system_;
  Field& field_;
  const Equilibrium& equilibrium_;
  const Indices& open_;
  const Matrix& jacobian_;
  const numerics::LyapunovNorm& norm_;
  std::size_t m_;
  Matrix inverse_;
  Values offset_, remainder_;
};

double safe_radius(ZoneProbe& probe, double largest) {
  double radius = kFirstRadius * largest;
  double remainder = probe.remainder(radius, false);
  while (radius < largest && remainder < kAllowedRemainder / kRadiusFactor) {
    radius = std::min(radius * kRadiusFactor, largest);
    remainder = probe.remainder(radius, false);
  }
  // The remainder is quadratic at first, so its share grows with the radius.
  radius = std::min(radius * std::clamp(0.8 * kAllowedRemainder / remainder, 0.1, kRadiusFactor), largest);
  for (int attempt = 0; attempt < 8; ++attempt) {
    remainder = probe.remainder(radius, true);
    if (remainder <= kAllowedRemainder) remainder = probe.remainder(radius / 2, false);
    if (remainder <= kAllowedRemainder) return radius;
    radius *= std::max(0.9 * kAllowedRemainder / remainder, 0.1);
  }
  return 0;
}

}  // namespace

Zone capture_zone(const integrate::System& system, const integrate::ParameterPoint& parameter_point,
                  Field& field, const Equilibrium& equilibrium, const Indices& open, const Matrix& jacobian) {
  const std::optional<numerics::LyapunovNorm> norm = lyapunov_norm(jacobian);
  if (!norm || open.empty()) return {};
  ZoneProbe probe(system, field, equilibrium, open, jacobian, *norm);
  double largest = HUGE_VAL;
  for (std::size_t k = 0; k < open.size(); ++k) {
    const std::size_t i = open[k];
    double room = kFurthestReach;
    if (system.has_floor(i) && equilibrium.x[i] > 0)
      room = std::min(room, 1 - system.to_state(i, parameter_point.threshold(i)) / equilibrium.x[i]);
    largest = std::min(largest, room / probe.reach(k));
  }
  const double radius = largest > 0 ? safe_radius(probe, largest) : 0;
  if (radius == 0) return {};

  const std::size_t n = system.size();
  Zone zone(equilibrium.x.begin(), equilibrium.x.end());
  zone.resize(n + n * (n + 1) / 2, 0.0);
  for (std::size_t row = 0; row < open.size(); ++row) {
    const std::size_t i = open[row];
    for (std::size_t column = row; column < open.size(); ++column) {
      zone[n + i * n - i * (i + 1) / 2 + open[column]] =
          norm->upper(row, column) / (radius * equilibrium.scale[open[column]]);
    }
  }
  return zone;
}

}  // namespace ecosweep::classify
