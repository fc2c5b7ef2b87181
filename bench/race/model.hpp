// The form of the header that race.py writes for each map. With this one, the linters can read the loop.
#pragma once

constexpr int kStates = 1, kSwept = 1;

inline void rates(const double* swept, const double* x, double* rate, [[maybe_unused]] double time) {
  rate[0] = swept[0] * x[0] * (1 - x[0]);
}
