// What a Plan holds: the device, its kernels, the communicator and the workspace. Every task runs
// on a Context, which hides the execution space's type from it.
#pragma once

#include <skinnyqr/impl/tasks.hpp>

#include <exception>

#include "dense/device_dense.hpp"
#include "kernels/tall_kernels.hpp"
#include "memory/arena.hpp"
#include "runtime/communicator.hpp"
#include "tuning/register_shape.hpp"

namespace skinnyqr::impl {

/// The device's limits, with the number of lanes per warp that the kernels are really given.
template <class Scalar>
DeviceLimits granted_limits(const Device& device, const TallKernels<Scalar>* kernels) {
  DeviceLimits limits = device.limits();
  if (kernels != nullptr) limits.lanes = kernels->granted_lanes(limits.lanes);
  return limits;
}

template <class Scalar>
struct Context {
  std::unique_ptr<Device> device;
  std::unique_ptr<TallKernels<Scalar>> kernels;
  std::unique_ptr<DeviceDense<Scalar>> dense;  // null if LAPACK does all small dense work
  std::shared_ptr<Communicator> communicator;  // null for a single process
  DeviceLimits limits = supported(granted_limits(*device, kernels.get()));
  /// Overrides the shape of a tile in registers. Only benchmarks and tests set it.
  RegisterTuning register_tuning = {};
  /// Workspace for small matrices.
  Arena host_arena{*device, Memory::host, 256 << 10};
  Arena device_arena{*device, Memory::device, 256 << 10};
  /// Staging buffers for host-device copies.
  Arena pinned_arena{*device, Memory::pinned, 64 << 10};
  /// The teams' results in one pass. They have their own arena so that every pass reuses one block.
  Arena pass_arena{*device, Memory::device,
                   std::size_t(limits.hardware == Hardware::host ? 1 : 8) << 19};
  /// An exception from making this context. The next call throws it, when the other MPI ranks can
  /// be told.
  std::exception_ptr failure = nullptr;
  bool has_met_other_ranks = false;  // whether this context has been in a roll call
  /// Makes a context with the same space and communicator, but a workspace of its own.
  std::function<std::shared_ptr<Context>()> another = nullptr;
};

}  // namespace skinnyqr::impl
