// Which populations can be present together at an equilibrium.
#pragma once

#include "analysis/system.hpp"

namespace ecosweep::analysis {

/// The states that are not populations at zero.
Face face_of(const System& system, const Vector& point);

/// The states of either face.
Face united(const Face& a, const Face& b);

/// The face with the populations that its members feed for certain, as adults do their larvae.
Face with_dependants(System& system, Face face);

/// False if some rate has the wrong sign all over the face.
bool may_hold_equilibria(System& system, const Face& face);

/// Whether each population outside the face stays at zero: its rate is zero or negative, or tends to zero.
bool absent_stay_absent(System& system, const Vector& point, const Face& face);

struct FaceList {
  std::vector<Face> faces;  ///< Small ones first.
  bool complete = true;
};

/// The faces that may hold equilibria, found among no more than `limit` candidates.
FaceList list_faces(System& system, std::size_t limit);

}  // namespace ecosweep::analysis
