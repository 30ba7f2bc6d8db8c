// Finds how many vector lanes a GPU thread really gets, for GpuRunner. CUDA and HIP give every
// kernel the device's warp size. SYCL's compiler chooses a sub-group size for each kernel, and
// Kokkos does not report it.
#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>

#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

inline constexpr bool lanes_differ_by_kernel = gpu_hardware == Hardware::sycl;

/// Returns the lanes per thread that Kernel gets. Defined only for SYCL. make_policy() must return
/// the kernel's policy for one team of one thread, with the largest vector length.
template <class Kernel, class Space, class MakePolicy>
int lanes_granted_to(const Space& space, const MakePolicy& make_policy);

#ifdef KOKKOS_ENABLE_SYCL
/// Only the compiled kernel that will do the work can report its sub-group size. Every team kernel
/// is therefore launched in this wrapper. If `lanes` is not null, it stores the size and does no
/// work.
template <class Kernel>
struct TellsItsLanes {
  Kernel kernel;
  int* lanes = nullptr;

  template <class Team>
  void operator()(const Team& team) const {
    if (lanes == nullptr) return kernel(team);
    // The lanes are counted, since Intel's CPU runtime reports the usual size even for a kernel
    // that it could not vectorize, and whose lanes run one after the other.
    const int count = sycl::reduce_over_group(team.item().get_sub_group(), 1, sycl::plus<int>());
    if (team.item().get_local_linear_id() == 0) *lanes = count;
  }
};

template <class Kernel>
TellsItsLanes<Kernel> as_launched(const Kernel& kernel) {
  return {kernel};
}

/// A device compiles a kernel once, so the answer is cached per device.
template <class Kernel, class Space, class MakePolicy>
int lanes_granted_to(const Space& space, const MakePolicy& make_policy) {
  static std::mutex mutex;
  static std::unordered_map<std::size_t, int> by_device;
  const sycl::queue& queue = space.sycl_queue();
  const std::lock_guard lock(mutex);
  int& granted = by_device[std::hash<sycl::device>()(queue.get_device())];
  if (granted == 0) {
    const std::shared_ptr<int> lanes(sycl::malloc_host<int>(1, queue),
                                     [&](int* memory) { sycl::free(memory, queue); });
    if (lanes == nullptr) throw std::bad_alloc();
    Kokkos::parallel_for("skinnyqr::lanes", make_policy(), TellsItsLanes<Kernel>{{}, lanes.get()});
    fence(space);
    granted = *lanes;
  }
  return granted;
}
#else
template <class Kernel>
const Kernel& as_launched(const Kernel& kernel) {
  return kernel;
}
#endif

}  // namespace skinnyqr::impl
