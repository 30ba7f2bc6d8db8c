// Flushes subnormal numbers to zero on x86, where a multiplication that meets one takes a hundred
// cycles or more. flush_for in kernels/sums.hpp decides when that is safe.
#pragma once

#include "portability/kokkos.hpp"

#if defined(__SSE2__) && !defined(SKINNYQR_DEVICE_PASS)
#include <xmmintrin.h>
#define SKINNYQR_SLOW_SUBNORMALS
#endif

namespace skinnyqr::impl {

/// While this object exists, the thread treats subnormal results, inputs or both as zero. On
/// hardware other than x86 it does nothing.
class FlushedSubnormals {
 public:
  FlushedSubnormals(const FlushedSubnormals&) = delete;
  FlushedSubnormals& operator=(const FlushedSubnormals&) = delete;

#ifdef SKINNYQR_SLOW_SUBNORMALS
  SKINNYQR_INLINE FlushedSubnormals(bool results, bool inputs) : before_(_mm_getcsr()) {
    constexpr unsigned flush_to_zero = 0x8000, denormals_are_zero = 0x40;
    _mm_setcsr(before_ | (results ? flush_to_zero : 0) | (inputs ? denormals_are_zero : 0));
  }
  SKINNYQR_INLINE ~FlushedSubnormals() { _mm_setcsr(before_); }

 private:
  unsigned before_;
#else
  SKINNYQR_INLINE FlushedSubnormals(bool /*results*/, bool /*inputs*/) {}
  ~FlushedSubnormals() = default;
#endif
};

}  // namespace skinnyqr::impl
