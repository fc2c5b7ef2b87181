// The whole public API: load a sweep, run it, read a result.
#pragma once

#include "ecosweep/errors.hpp"
#include "ecosweep/outcome.hpp"
#include "ecosweep/result.hpp"
#include "ecosweep/sweep.hpp"
