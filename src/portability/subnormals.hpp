// An x86 core takes a hundred cycles or more for a multiplication that meets a subnormal number.
#pragma once

#include "portability/kokkos.hpp"

#if defined(__SSE2__) && !defined(SKINNYQR_DEVICE_PASS)
#include <xmmintrin.h>
#define SKINNYQR_SLOW_SUBNORMALS
#endif

namespace skinnyqr::impl {

/// While it lasts, this thread may take subnormal results, or inputs, as zero. Other hardware
/// keeps them.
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
