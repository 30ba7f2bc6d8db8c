// Queries a GPU's name, multiprocessor count and scratch sizes from CUDA, HIP or SYCL. Kokkos has
// no portable way to ask for most of them. GpuDevice::limits passes them on to the tile shapes.
#pragma once

#include <algorithm>
#include <string>

#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

struct GpuProperties {
  int multiprocessors = 0;
  int multiprocessor_scratch_bytes = 0;
  int team_scratch_bytes = 0;  // the largest request for scratch level 0
};

template <class Space>
GpuProperties properties_of([[maybe_unused]] const Space& space) {
  [[maybe_unused]] const int offered = Kokkos::TeamPolicy<Space>(space, 1, 1).scratch_size_max(0);
  // scratch_size_max leaves room for Kokkos's own use, but not for the driver's.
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
  // Kokkos 4 reports 32 KiB without asking the device, but launches whatever fits beside the few
  // words that it uses itself. A team is limited to 64 KiB here, as on an MI300X.
  const int scratch = int(device.get_info<sycl::info::device::local_mem_size>());
  constexpr int kokkos_reserve = 8 * (256 + 2);
  return {units, scratch, std::min(scratch, 64 << 10) - kokkos_reserve};
#else
  return {};
#endif
}

/// The GPU's name, with the driver's version where the back end reports that.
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
