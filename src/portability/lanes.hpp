// Warp-level primitives and compiler hints for CUDA, HIP and SYCL, mainly for the kernels that keep
// their tile in registers. A Kokkos thread is a whole warp here. The tests' emulator overloads the
// functions that take a team.
#pragma once

#include "portability/pack.hpp"

namespace skinnyqr::impl {

/// The calling lane's index in its warp.
template <class Team>
SKINNYQR_INLINE int lane_of([[maybe_unused]] const Team& team) {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  return int(threadIdx.x);
#elif defined(__SYCL_DEVICE_ONLY__)
  return int(team.item().get_local_id(1));
#else
  return 0;
#endif
}

/// Orders the scratch accesses of one thread's lanes.
template <class Team>
SKINNYQR_INLINE void sync_lanes(const Team& /*team*/) {
#ifdef __CUDA_ARCH__
  __syncwarp();
#else
  order_lanes();
#endif
}

/// Returns the x of the given lane of this warp. All lanes must call it.
template <class Team, class T>
SKINNYQR_INLINE T shuffle([[maybe_unused]] const Team& team, const T& x,
                          [[maybe_unused]] int lane) {
  if constexpr (std::is_floating_point_v<T>) {
#if defined(__CUDA_ARCH__)
    return __shfl_sync(0xffffffff, x, lane);
#elif defined(__HIP_DEVICE_COMPILE__)
    return __shfl(x, lane);
#elif defined(__SYCL_DEVICE_ONLY__)
    // The shapes are chosen for the kernel with the smallest sub-groups, so a sub-group of this
    // kernel may hold several Kokkos threads.
    const auto group = team.item().get_sub_group();
    const int first_lane = int(group.get_local_linear_id()) - lane_of(team);
    return sycl::select_from_group(group, x, first_lane + lane);
#endif
  }
  return x;
}
template <class Team, class T>
SKINNYQR_INLINE Complex<T> shuffle(const Team& team, const Complex<T>& x, int lane) {
  return {shuffle(team, x.re, lane), shuffle(team, x.im, lane)};
}

/// Adjacent packs, aligned so that one instruction loads or stores them all.
template <class Pack, int Size>
struct alignas(Size * sizeof(Pack) < bundle_bytes ? Size * sizeof(Pack)
               : alignof(Pack) > bundle_bytes     ? alignof(Pack)
                                                  : bundle_bytes) Bundle {
  Pack packs[Size];
};
template <class P>
inline constexpr int bundle_size = bundle_bytes / sizeof(typename P::Scalar);

/// Returns x, and stops nvcc's front end from recomputing it in each iteration of a loop. The
/// assembler, ptxas, which knows what registers are free, still may.
SKINNYQR_INLINE int computed_once(int x) {
#ifdef __CUDA_ARCH__
  asm volatile("" : "+r"(x));
#endif
  return x;
}

/// Returns x, and makes the compiler compute what depends on it here. Hoisted out of the enclosing
/// loop, those values would occupy registers throughout.
SKINNYQR_INLINE int used_afresh(int x) {
#ifdef __HIP_DEVICE_COMPILE__
  asm volatile("" : "+v"(x));
#endif
  return computed_once(x);
}

/// Like used_afresh, for an x that is equal in all lanes, which AMD's GPUs keep in a scalar
/// register.
SKINNYQR_INLINE int shared_afresh(int x) {
#ifdef __HIP_DEVICE_COMPILE__
  asm volatile("" : "+s"(x));
#endif
  return x;
}

/// Stops nvcc from moving each earlier load down to its use, where the lane would wait for one
/// after the other.
SKINNYQR_INLINE void issue_loads() {
#ifdef __CUDA_ARCH__
  asm volatile("" ::: "memory");
#endif
}

/// Returns 0, but on CUDA only after the load of x has completed. `zero` must be a 0 that the
/// compiler cannot see. ptxas waits for all of a tile's loads together. Unless it can prove that
/// the current tile's loads have ended, the first use of any column also waits for the next tile's.
template <class Pack>
SKINNYQR_INLINE int once_loaded([[maybe_unused]] const Pack& x, [[maybe_unused]] int zero) {
#ifdef __CUDA_ARCH__
  int word = 0;
  memcpy(&word, &x, sizeof word);
  return word & zero;
#else
  return 0;
#endif
}

// Where a GPU's compiler cannot see which memory an address is in, it uses slower accesses that
// wait for each other. in_global_memory and in_scratch_memory return the address, and tell it.
template <class T>
SKINNYQR_INLINE T* in_global_memory(T* address) {
#if defined(__CUDA_ARCH__)
  std::size_t global;  // nvcc would cancel its own two conversions
  asm("cvta.to.global.u64 %0, %1;" : "=l"(global) : "l"(address));
  return static_cast<T*>(__cvta_global_to_generic(global));
#elif defined(__HIP_DEVICE_COMPILE__)
  return (T*)(__attribute__((address_space(1))) T*)reinterpret_cast<std::uintptr_t>(address);
#else
  return address;
#endif
}

/// On CUDA this also applies computed_once to the address.
template <class T>
SKINNYQR_INLINE T* in_scratch_memory(T* address) {
#if defined(__CUDA_ARCH__)
  const int offset = computed_once(int(__cvta_generic_to_shared(address)));
  return static_cast<T*>(__cvta_shared_to_generic(unsigned(offset)));
#elif defined(__HIP_DEVICE_COMPILE__)
  const auto offset = std::uint32_t(reinterpret_cast<std::uintptr_t>(address));
  return (T*)(__attribute__((address_space(3))) T*)(std::uintptr_t)offset;
#else
  return address;
#endif
}

/// used_afresh for a pointer into scratch.
template <class T>
SKINNYQR_INLINE T* used_afresh(T* scratch) {
#ifdef __HIP_DEVICE_COMPILE__
  const int offset = used_afresh(int(reinterpret_cast<std::uintptr_t>(scratch)));
  return (T*)(__attribute__((address_space(3))) T*)(std::uintptr_t) unsigned(offset);
#else
  return scratch;
#endif
}

}  // namespace skinnyqr::impl
