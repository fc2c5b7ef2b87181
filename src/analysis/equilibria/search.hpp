// The search for every equilibrium: Newton's method from many seeded guesses on each face.
#pragma once

#include <random>
#include <set>

#include "analysis/equilibria/faces.hpp"

namespace ecosweep::analysis {

struct Root {
  Vector point;
  Face face;
  int continuum = 0;      ///< The dimension of the family that it stands for.
  bool multiple = false;  ///< Whether it has an eigenvalue of zero that rounding may hide.
};

/// What one search may spend.
struct Effort {
  std::size_t faces = 0;
  int guesses = 0;  ///< On each face, unless new roots keep turning up.
  double work = 0;
};

class Search {
 public:
  Search(System& system, const Effort& effort);

  /// The equilibria at one value of the axis. Those of earlier calls guide the guesses.
  std::vector<Root> roots_at(double parameter);

  /// A random point of a face, near a known equilibrium or a start, or many powers of ten away.
  Vector guess(const Face& face, double parameter);

  [[nodiscard]] const std::vector<Face>& faces() const { return list_.faces; }
  /// A sentence on each way in which the search is known to be incomplete.
  [[nodiscard]] std::vector<std::string> omissions() const;

 private:
  struct Finds {
    std::size_t first = 0;  ///< The face's roots are those from this index on.
    int flat = 0;
    std::vector<Root> members;  ///< Points of its continua.
  };

  double uniform();
  std::size_t pick(std::size_t count) { return random_() % count; }
  Vector guess_between_roots(const Face& face, const Finds& finds);
  void search_face(const Face& face, double parameter, double work);
  void assemble_communities(double parameter, double work);
  bool is_known(const Vector& point, const Face& face, std::size_t first);
  bool record(const Vector& point, const Face& face, Finds& finds);

  System& system_;
  Effort effort_;
  FaceList list_;
  std::mt19937_64 random_;
  std::vector<Root> roots_;
  std::vector<Vector> landmarks_;
  bool overflowed_ = false;
};

}  // namespace ecosweep::analysis
