// Non-temporal stores, with which the rectangular kernel writes a large result on a CPU with AVX.
// An ordinary store first reads its cache line from memory. These stores of whole lines do not.
#pragma once

#include "portability/pack.hpp"

namespace skinnyqr::impl {

#if defined(__AVX__) && !defined(__CUDACC__) && !defined(SKINNYQR_DEVICE_PASS)
#define SKINNYQR_STREAMING_STORES
#ifdef __AVX512F__
inline constexpr std::size_t widest_streaming_store = 64;
#else
inline constexpr std::size_t widest_streaming_store = 32;
#endif
#endif

/// Stores a real pack at an aligned address, past the caches where that is possible.
template <class P>
SKINNYQR_INLINE void stream_out(typename P::Scalar* to, const typename P::Pack& pack) {
#ifdef SKINNYQR_STREAMING_STORES
  if constexpr (sizeof(pack) <= widest_streaming_store) {
    asm volatile("vmovntps %1, %0" : "=m"(*reinterpret_cast<typename P::Pack*>(to)) : "v"(pack.v));
    return;
  }
#endif
  P::store(to, 1, pack);
}

/// Other threads might not see the results of stream_out until this returns.
SKINNYQR_INLINE void finish_streaming() {
#ifdef SKINNYQR_STREAMING_STORES
  asm volatile("sfence" ::: "memory");
#endif
}

}  // namespace skinnyqr::impl
