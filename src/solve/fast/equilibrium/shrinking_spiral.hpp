// Around a weak focus the ellipsoid of a linear norm is tiny, but the returns to a section through it shrink
// as the eigenvalues predict from much further off. So it is tested as a cycle is.
#pragma once

#include "solve/fast/point.hpp"

namespace ecosweep::solve::fast {

/// `damping` is the real part of the focus's slowest eigenvalue, over its size.
FixedPoint focus_on_section(const integrate::System& system, const KnownEquilibrium& focus,
                            const Section& section, double damping);

}  // namespace ecosweep::solve::fast
