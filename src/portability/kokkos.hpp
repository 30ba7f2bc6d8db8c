// Includes Kokkos, and hides the differences between its versions, its back ends and the compilers
// from the rest of the library. SKINNYQR_DEVICE_PASS is defined while a compiler makes GPU code.
#pragma once

#include <Kokkos_Core.hpp>
#include <skinnyqr/impl/spaces.hpp>

#include <cmath>
#include <thread>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "portability/hardware.hpp"

#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
#define SKINNYQR_DEVICE_PASS
#endif

#define SKINNYQR_INLINE SKINNYQR_HOST_DEVICE inline __attribute__((always_inline))

#define SKINNYQR_INLINE_LAMBDA __attribute__((always_inline))

// Marks a function that contains a hot loop. On the host it is not inlined, so that it has all the
// registers to itself and the host execution spaces share one copy.
#ifdef SKINNYQR_DEVICE_PASS
#define SKINNYQR_SWEEP SKINNYQR_INLINE
#else
#define SKINNYQR_SWEEP SKINNYQR_HOST_DEVICE __attribute__((noinline))
#endif

#if defined(SKINNYQR_DEVICE_PASS) || defined(__clang__)
#define SKINNYQR_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__)
#define SKINNYQR_UNROLL
#else
#define SKINNYQR_UNROLL _Pragma("GCC unroll 16")
#endif

#ifdef SKINNYQR_DEVICE_PASS
#define SKINNYQR_NO_UNROLL _Pragma("unroll 1")
#else
#define SKINNYQR_NO_UNROLL
#endif

namespace skinnyqr::impl {

template <class Space>
inline constexpr bool is_host_space =
    Kokkos::SpaceAccessibility<Space, Kokkos::HostSpace>::accessible;

#if defined(KOKKOS_ENABLE_CUDA)
inline constexpr Hardware gpu_hardware = Hardware::cuda;
#elif defined(KOKKOS_ENABLE_HIP) &&                                        \
    (defined(KOKKOS_ARCH_VEGA90A) || defined(KOKKOS_ARCH_AMD_GFX90A) ||    \
     defined(KOKKOS_ARCH_AMD_GFX940) || defined(KOKKOS_ARCH_AMD_GFX942) || \
     defined(KOKKOS_ARCH_AMD_GFX950))
inline constexpr Hardware gpu_hardware = Hardware::cdna;
#elif defined(KOKKOS_ENABLE_HIP)
inline constexpr Hardware gpu_hardware = Hardware::hip;
#elif defined(KOKKOS_ENABLE_SYCL)
inline constexpr Hardware gpu_hardware = Hardware::sycl;
#else
inline constexpr Hardware gpu_hardware = Hardware::host;
#endif

#if KOKKOS_VERSION >= 40000
using PinnedSpace = Kokkos::SharedHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_CUDA)
using PinnedSpace = Kokkos::CudaHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_HIP)
using PinnedSpace = Kokkos::Experimental::HIPHostPinnedSpace;
#else
using PinnedSpace = Kokkos::HostSpace;
#endif

/// Allocates on the instance's own device. A Kokkos without that overload of allocate supports only
/// one device, and gets the fallback below. Pass 0 as the last argument, which prefers this form.
template <class Space>
auto allocate_on_device(const Space& space, const char* label, std::size_t bytes, int /*preferred*/)
    -> decltype(typename Space::memory_space().allocate(space, label, bytes)) {
  return typename Space::memory_space().allocate(space, label, bytes);
}
template <class Space>
void* allocate_on_device(const Space& /*space*/, const char* label, std::size_t bytes, long) {
  return typename Space::memory_space().allocate(label, bytes);
}

template <class Space>
void fence(const Space& space) {
#if KOKKOS_VERSION >= 30600
  space.fence("skinnyqr::fence");
#else
  space.fence();
#endif
}

/// The most threads that a parallel region opened here can get.
inline int openmp_threads() {
#ifdef _OPENMP
  return omp_get_active_level() < omp_get_max_active_levels() ? omp_get_max_threads() : 1;
#else
  return 1;
#endif
}

/// The thread that loaded the library: in an ordinary program, the main one.
extern const std::thread::id loading_thread;

/// Whether this thread can safely launch on a host space, or fence it. If not, the library runs the
/// same functors with StandaloneRunner. Host launches end before they return, so the order is kept.
template <class Space>
bool kokkos_serves_this_thread() {
#ifdef _OPENMP
  // Inside an OpenMP parallel region, old versions of Kokkos run a league wrongly, and new ones
  // wait for a lock that a kernel may hold.
  if (omp_get_level() > 0) return false;
#endif
#if defined(KOKKOS_ENABLE_OPENMP) && KOKKOS_VERSION < 30700
  // impl_is_initialized is true only on the thread that initialized Kokkos.
  if (std::is_same_v<Space, Kokkos::OpenMP> && !Kokkos::OpenMP::impl_is_initialized()) return false;
#endif
#if KOKKOS_VERSION >= 40500 && !defined(KOKKOS_ENABLE_THREADS)
  return true;
#else
  // No lock guards the space's scratch, so only one thread may use it.
  return std::this_thread::get_id() == loading_thread;
#endif
}

// Synchronizes a thread's lanes where Kokkos does not, so that the compiler cannot move a scratch
// access across this point. On CUDA, Kokkos ends both a ThreadVectorRange and a `single` with such
// a sync. On HIP it ends neither with one, and on SYCL only the range.
SKINNYQR_INLINE void order_lanes() {
#ifdef __HIP_DEVICE_COMPILE__
  __builtin_amdgcn_fence(__ATOMIC_RELEASE, "wavefront");
  __builtin_amdgcn_wave_barrier();
  __builtin_amdgcn_fence(__ATOMIC_ACQUIRE, "wavefront");
#elif defined(__SYCL_DEVICE_ONLY__)
  sycl::group_barrier(sycl::ext::oneapi::this_work_item::get_sub_group());
#endif
}

/// Prefetches into a CPU's L2, which leaves L1 to the current tile. Does nothing on a GPU.
SKINNYQR_INLINE void prefetch([[maybe_unused]] const void* address) {
#ifndef SKINNYQR_DEVICE_PASS
  __builtin_prefetch(address, 0, 2);
#endif
}

/// Makes the compiler index all of a loop's arrays by x, and not keep a counter for each.
template <class IndexOrPointer>
SKINNYQR_INLINE void keep_as_index([[maybe_unused]] IndexOrPointer& x) {
#ifndef SKINNYQR_DEVICE_PASS
  asm("" : "+r"(x));
#endif
}

#ifdef __SYCL_DEVICE_ONLY__
SKINNYQR_INLINE float square_root(float x) { return sycl::sqrt(x); }
SKINNYQR_INLINE double square_root(double x) { return sycl::sqrt(x); }
SKINNYQR_INLINE float magnitude(float x) { return sycl::fabs(x); }
SKINNYQR_INLINE double magnitude(double x) { return sycl::fabs(x); }
#else
SKINNYQR_INLINE float square_root(float x) { return ::sqrtf(x); }
SKINNYQR_INLINE double square_root(double x) { return ::sqrt(x); }
SKINNYQR_INLINE float magnitude(float x) { return ::fabsf(x); }
SKINNYQR_INLINE double magnitude(double x) { return ::fabs(x); }
#endif

template <class T>
SKINNYQR_INLINE constexpr T smaller(T a, T b) {
  return b < a ? b : a;
}

}  // namespace skinnyqr::impl
