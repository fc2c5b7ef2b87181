// Equilibria at which the Jacobian loses rank: multiple roots, and members of lines or surfaces of
// equilibria.
#pragma once

#include "analysis/system.hpp"

namespace ecosweep::analysis {

/// The directions of a face, in widths, by how fast the rates change along them.
SingularDirections directions_at(System& system, const Face& face, const Vector& root);

/// The number of independent directions in which equilibria go on from this one.
int continuum_dimension(System& system, const Face& face, const Vector& root,
                        const SingularDirections& directions);

/// Whether a path of equilibria leads from one member of a continuum to another point.
bool joined(System& system, const Face& face, const Vector& from, const Vector& to, int dimension);

/// Whether a seeming continuum just stops, which one of smooth rates cannot. It is then the tail of a
/// function such as 1 - tanh(x), rounded to zero.
bool is_only_a_tail(System& system, const Face& face, const Vector& root, int dimension);

/// Whether the Jacobian could be singular within the error of the root, as it is at a fold.
bool is_multiple_root(System& system, const Face& face, const Vector& root,
                      const SingularDirections& directions);

}  // namespace ecosweep::analysis
