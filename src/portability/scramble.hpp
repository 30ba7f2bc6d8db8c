// Pseudo-random bits that are the same on every back end, for the loaders' row samples and noise.
#pragma once

#include <cstdint>

#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

/// Steele, Lea and Flood's SplitMix64 finalizer.
SKINNYQR_INLINE std::uint64_t scramble(std::uint64_t x) {
  x = (x + 0x9e3779b97f4a7c15U) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

}  // namespace skinnyqr::impl
