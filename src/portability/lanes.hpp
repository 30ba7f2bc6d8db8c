// What lanes that keep a tile in their registers need of the hardware. A thread is a whole warp
// here. The team emulator in the tests overloads these.
#pragma once

#include "portability/pack.hpp"

namespace skinnyqr::impl {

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

/// The x of another lane. All lanes must call it.
template <class Team, class T>
SKINNYQR_INLINE T shuffle([[maybe_unused]] const Team& team, const T& x,
                          [[maybe_unused]] int lane) {
  if constexpr (std::is_floating_point_v<T>) {
#if defined(__CUDA_ARCH__)
    return __shfl_sync(0xffffffff, x, lane);
#elif defined(__HIP_DEVICE_COMPILE__)
    return __shfl(x, lane);
#elif defined(__SYCL_DEVICE_ONLY__)
    // The shapes follow the kernel with the smallest sub-groups, so this one's may hold several
    // threads.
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

/// Packs that one instruction moves.
template <class Pack, int Size>
struct alignas(Size * sizeof(Pack) < bundle_bytes ? Size * sizeof(Pack)
               : alignof(Pack) > bundle_bytes     ? alignof(Pack)
                                                  : bundle_bytes) Bundle {
  Pack packs[Size];
};
template <class P>
inline constexpr int bundle_size = bundle_bytes / sizeof(typename P::Scalar);

/// Stops nvcc's front end from working x out again in each turn of a loop. Its assembler, which
/// knows what registers are free, still may.
SKINNYQR_INLINE int computed_once(int x) {
#ifdef __CUDA_ARCH__
  asm volatile("" : "+r"(x));
#endif
  return x;
}

/// The opposite: what follows from a lane's x is worked out here, not before the loop, where it
/// would hold registers throughout.
SKINNYQR_INLINE int used_afresh(int x) {
#ifdef __HIP_DEVICE_COMPILE__
  asm volatile("" : "+v"(x));
#endif
  return computed_once(x);
}

/// The same for an x that all lanes share, which AMD's GPUs keep in a scalar register.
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

/// Returns the zero that it is given, but on CUDA only after x has arrived. ptxas waits for all of
/// a tile's loads together. Unless it can prove that the old ones have ended, the first use of any
/// column waits for the prefetch of the next tile too.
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
// wait for each other. These two tell it.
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

/// Also computed once.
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
