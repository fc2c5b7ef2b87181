#pragma once

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace ecosweep::integrate {

/// While it lives, this thread treats denormal numbers as zero. Each would otherwise cost over a hundred
/// cycles.
class FlushDenormals {
#if defined(__SSE2__)
 public:
  FlushDenormals() { _mm_setcsr(saved_ | kFlushResults | kFlushOperands); }
  ~FlushDenormals() { _mm_setcsr(saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned kFlushResults = 0x8000;
  static constexpr unsigned kFlushOperands = 0x40;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace ecosweep::integrate
