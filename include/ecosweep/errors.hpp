#pragma once

#include <stdexcept>

namespace ecosweep {

/// The input is wrong. The message names the place, the cause and a likely mend.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The input is fine but the work could not be done: a full disk, for example.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ecosweep
