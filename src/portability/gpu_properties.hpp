// What a GPU offers. Kokkos has no portable way to ask most of it.
#pragma once

#include <algorithm>
#include <string>

#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

struct GpuProperties {
  int multiprocessors = 0;
  int multiprocessor_scratch_bytes = 0;
  int team_scratch_bytes = 0;  // level 0
};

template <class Space>
GpuProperties properties_of([[maybe_unused]] const Space& space) {
  [[maybe_unused]] const int offered = Kokkos::TeamPolicy<Space>(space, 1, 1).scratch_size_max(0);
  // Kokkos's offer leaves room for its own use, but not for a driver's.
  [[maybe_unused]] constexpr int driver_reserve = 1024;
#if defined(KOKKOS_ENABLE_CUDA)
  const auto& device = space.cuda_device_prop();
  return {device.multiProcessorCount, int(device.sharedMemPerMultiprocessor),
          offered - driver_reserve};
#elif defined(KOKKOS_ENABLE_HIP)
  const auto& device = space.hip_device_prop();
  return {device.multiProcessorCount, int(device.maxSharedMemoryPerMultiProcessor),
          offered - driver_reserve};
#elif defined(KOKKOS_ENABLE_SYCL)
  const sycl::device device = space.sycl_queue().get_device();
  int units = int(device.get_info<sycl::info::device::max_compute_units>());
#ifdef SYCL_EXT_INTEL_DEVICE_INFO
  // Intel's GPUs count each vector engine as a unit, but a team's scratch belongs to an Xe-core.
  if (device.is_gpu() && device.has(sycl::aspect::ext_intel_gpu_eu_count_per_subslice))
    units /= int(device.get_info<sycl::ext::intel::info::device::gpu_eu_count_per_subslice>());
#endif
  // Kokkos 4 offers 32 KiB without asking the device, but launches whatever fits beside its own
  // words. A team takes at most 64 KiB, as on an MI300X.
  const int scratch = int(device.get_info<sycl::info::device::local_mem_size>());
  constexpr int kokkos_reserve = 8 * (256 + 2);
  return {units, scratch, std::min(scratch, 64 << 10) - kokkos_reserve};
#else
  return {};
#endif
}

/// With its driver's version, where the back end tells that.
template <class Space>
std::string name_of_gpu([[maybe_unused]] const Space& space) {
#if defined(KOKKOS_ENABLE_CUDA)
  return space.cuda_device_prop().name;
#elif defined(KOKKOS_ENABLE_HIP)
  return space.hip_device_prop().name;
#elif defined(KOKKOS_ENABLE_SYCL)
  const sycl::device device = space.sycl_queue().get_device();
  return device.get_info<sycl::info::device::name>() + (device.is_gpu() ? "" : " (not a GPU)") +
         ", driver " + device.get_info<sycl::info::device::driver_version>();
#else
  return "";
#endif
}

}  // namespace skinnyqr::impl
