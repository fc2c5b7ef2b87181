#pragma once

#include <string>

#include "store/hdf5/result_file.hpp"

namespace ecosweep::cli {

/// The regime map as text with axes and a legend; with every parameter fixed, the basin map. Without `colour`
/// it is drawn in letters. Empty if the result has nothing to map.
std::string terminal_map(const store::ResultFile& file, int columns, bool colour);

}  // namespace ecosweep::cli
