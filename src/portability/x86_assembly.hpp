// Inline assembly for three vector operations for which GCC makes slow x86 code. Other compilers
// and CPUs use the plain C++ in vector.hpp.
#pragma once

#include "portability/kokkos.hpp"

#if defined(__AVX__) && !defined(__clang__) && !defined(__CUDACC__)
#define SKINNYQR_X86_ASSEMBLY

namespace skinnyqr::impl::x86 {

/// Whether V is as wide as the widest vector register of the target CPU.
template <class V>
inline constexpr bool fills_a_register = sizeof(V) == __BIGGEST_ALIGNMENT__;

/// The square root of each element. When tuning for some CPUs, GCC takes the roots of two halves
/// and joins them through memory, which stalls.
template <class Real, class V>
SKINNYQR_INLINE V square_root(V x) {
  if constexpr (sizeof(Real) == 8) asm("vsqrtpd %0, %0" : "+v"(x));
  if constexpr (sizeof(Real) == 4) asm("vsqrtps %0, %0" : "+v"(x));
  return x;
}

/// Returns x, which GCC must then keep in a register, since it no longer knows where x came from.
template <class V>
SKINNYQR_INLINE V in_register(V x) {
  if constexpr (sizeof(V) <= __BIGGEST_ALIGNMENT__) asm("" : "+v"(x));
  return x;
}

/// sum + a b, or with Minus sum - a b, by the form of FMA that overwrites the sum. GCC would choose
/// a form that overwrites a factor, and then spend a sixth of an inner loop on moving registers.
template <bool Minus, class Real, class V>
SKINNYQR_INLINE V multiply_add(V sum, const V& a, const V& b) {
  if constexpr (sizeof(Real) == 8 && Minus) {
    asm("vfnmadd231pd %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));
  } else if constexpr (sizeof(Real) == 8) {
    asm("vfmadd231pd %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));
  } else if constexpr (Minus) {
    asm("vfnmadd231ps %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));
  } else {
    asm("vfmadd231ps %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));
  }
  return sum;
}

}  // namespace skinnyqr::impl::x86
#endif
