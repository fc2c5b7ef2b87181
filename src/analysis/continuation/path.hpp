// Pseudo-arclength continuation (Keller 1977) of one branch of equilibria within one face.
#pragma once

#include "analysis/continuation/curve.hpp"
#include "analysis/equilibria/spectrum.hpp"

namespace ecosweep::analysis {

struct Sample {
  Vector coordinates;
  Vector tangent;
  Vector point;
  std::vector<Spectrum> spectra;  ///< One for each block of the path.
};

class Path {
 public:
  /// Follows the curve both ways from a point on it, until it leaves the range or the face, or closes.
  Path(Curve curve, const Vector& coordinates, const Vector& tangent);

  [[nodiscard]] const Curve& curve() const { return curve_; }
  [[nodiscard]] const std::vector<Sample>& samples() const { return samples_; }
  /// The blocks of the Jacobian, which are the same all along.
  [[nodiscard]] const std::vector<Indices>& blocks() const { return blocks_; }
  [[nodiscard]] bool is_within_face(std::size_t block) const;
  /// The parameter at each end where the steps failed though the branch should go on.
  [[nodiscard]] const std::vector<double>& breaks() const { return breaks_; }

  [[nodiscard]] bool passes_through(const Vector& coordinates) const;
  [[nodiscard]] Sample sample_at(Vector coordinates, Vector tangent) const;

 private:
  [[nodiscard]] std::optional<Sample> step_from(const Sample& last, double length) const;
  [[nodiscard]] std::optional<Sample> turn_corner(const Sample& last) const;
  [[nodiscard]] bool crosses_within_face(const Sample& a, const Sample& b) const;
  [[nodiscard]] bool has_stalled() const;
  void follow(const Vector& coordinates, const Vector& tangent);
  /// Adds samples after the last one. Returns whether the path closed.
  bool extend();

  Curve curve_;
  std::vector<Indices> blocks_;
  std::vector<Sample> samples_;
  std::vector<double> breaks_;
};

}  // namespace ecosweep::analysis
