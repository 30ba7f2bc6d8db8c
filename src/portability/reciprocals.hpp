// Fast 1 / x and 1 / sqrt(x) of a normal number on a GPU, for Reflector::from_estimates. The
// compilers' own versions also handle subnormal numbers and round correctly, which takes branches
// and twice the instructions.
#pragma once

#include <cstdint>
#include <cstring>

#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

/// Truncates x to 20 bits after the leading one, which is as rough as any GPU's estimate. Only the
/// tests' emulator asks for estimates on the host.
template <class Real>
Real roughened(Real x) {
  std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t> bits = 0;
  constexpr int dropped = std::numeric_limits<Real>::digits - 21;
  std::memcpy(&bits, &x, sizeof x);
  bits = bits >> dropped << dropped;
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

template <class Real>
SKINNYQR_INLINE Real estimate_reciprocal(Real x) {
#if defined(__CUDA_ARCH__)
  if constexpr (sizeof(Real) == 4) {
    asm("rcp.approx.ftz.f32 %0, %0;" : "+f"(x));
  } else {
    asm("rcp.approx.ftz.f64 %0, %0;" : "+d"(x));
  }
  return x;
#elif defined(__HIP_DEVICE_COMPILE__)
  return sizeof(Real) == 4 ? __builtin_amdgcn_rcpf(x) : Real(__builtin_amdgcn_rcp(x));
#elif defined(__SYCL_DEVICE_ONLY__)
  return 1 / x;
#else
  return roughened(1 / x);
#endif
}

template <class Real>
SKINNYQR_INLINE Real estimate_reciprocal_root(Real x) {
#if defined(__CUDA_ARCH__)
  if constexpr (sizeof(Real) == 4) {
    asm("rsqrt.approx.ftz.f32 %0, %0;" : "+f"(x));
  } else {
    asm("rsqrt.approx.ftz.f64 %0, %0;" : "+d"(x));
  }
  return x;
#elif defined(__HIP_DEVICE_COMPILE__)
  return sizeof(Real) == 4 ? __builtin_amdgcn_rsqf(x) : Real(__builtin_amdgcn_rsq(x));
#elif defined(__SYCL_DEVICE_ONLY__)
  return sycl::rsqrt(x);
#else
  return roughened(1 / square_root(x));
#endif
}

/// a b + c, rounded once.
template <class Real>
SKINNYQR_INLINE Real fused(Real a, Real b, Real c) {
#ifdef __SYCL_DEVICE_ONLY__
  return sycl::fma(a, b, c);
#else
  return sizeof(Real) == 4 ? ::fmaf(float(a), float(b), float(c)) : Real(::fma(a, b, c));
#endif
}

// The functions below refine an estimate by one third-order step, which triples its correct bits.

/// 1 / x, or zero if not `wanted`. The estimate starts from rough_x, an approximation to x that is
/// available sooner.
template <class Real>
SKINNYQR_INLINE Real reciprocal_if(bool wanted, Real x, Real rough_x) {
  const Real rough = estimate_reciprocal(rough_x);
  const Real estimate = wanted ? rough : 0;
  const Real error = fused<Real>(-x, estimate, 1);
  return fused(estimate, fused(error, error, error), estimate);
}

template <class Real>
struct Roots {
  Real root, reciprocal, rough_root;
};

/// sqrt(x), 1 / sqrt(x) and the unrefined sqrt(x), or zeros if not `wanted`.
template <class Real>
SKINNYQR_INLINE Roots<Real> roots_if(bool wanted, Real x) {
  const Real rough = estimate_reciprocal_root(x);
  const Real estimate = wanted ? rough : 0;
  const Real root = x * estimate;
  const Real error = fused<Real>(-root, estimate, 1);
  const Real correction = error * fused<Real>(error, 0.375, 0.5);
  return {fused(root, correction, root), fused(estimate, correction, estimate), root};
}

}  // namespace skinnyqr::impl
