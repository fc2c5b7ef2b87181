// HDF5 frees a file that it fails to close, closes it again at exit, and crashes. So it writes through this
// virtual file driver, which keeps failures from it and passes them to us.
#pragma once

#include <exception>

#include "store/file.hpp"
#include "store/hdf5/hdf5.hpp"

namespace ecosweep::store {

struct Draft {
  File file;
  std::exception_ptr failure;  ///< The first. Nothing is written after it.
};

/// A file created with `access` goes into the draft, which must be empty and outlive it.
void direct_to_draft(const H5::FileAccPropList& access, Draft& draft);

}  // namespace ecosweep::store
