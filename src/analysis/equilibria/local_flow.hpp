#pragma once

#include "analysis/system.hpp"
#include "numerics/centre_manifold.hpp"

namespace ecosweep::analysis {

/// The rates of a face's states near a point. The system must outlive them.
numerics::dense::LocalFlow local_flow(System& system, const Vector& point, const Face& face);

/// A vector over the states of a face, with zeros for the others.
Vector among_all_states(const System& system, const Face& face, const Vector& part);

}  // namespace ecosweep::analysis
