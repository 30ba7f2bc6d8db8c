// What a Plan holds.
#pragma once

#include <skinnyqr/impl/tasks.hpp>

#include <exception>

#include "dense/device_dense.hpp"
#include "kernels/tall_kernels.hpp"
#include "memory/arena.hpp"
#include "runtime/communicator.hpp"
#include "tuning/register_shape.hpp"

namespace skinnyqr::impl {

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
  std::unique_ptr<DeviceDense<Scalar>> dense;  // null: LAPACK does it all
  std::shared_ptr<Communicator> communicator;
  DeviceLimits limits = supported(granted_limits(*device, kernels.get()));
  /// For the benchmarks that sweep the shapes in registers.
  RegisterTuning register_tuning = {};
  /// Small matrices.
  Arena host_arena{*device, Memory::host, 256 << 10};
  Arena device_arena{*device, Memory::device, 256 << 10};
  /// Those on their way between a GPU and the host.
  Arena pinned_arena{*device, Memory::pinned, 64 << 10};
  /// The teams' results in one pass. They lie apart so that each pass reuses the same block.
  Arena pass_arena{*device, Memory::device,
                   std::size_t(limits.hardware == Hardware::host ? 1 : 8) << 19};
  /// Why this rank cannot compute. It waits for a call, in which the other ranks can be told.
  std::exception_ptr failure = nullptr;
  bool has_met_other_ranks = false;
  /// Makes one like this, with a workspace of its own.
  std::function<std::shared_ptr<Context>()> another = nullptr;
};

}  // namespace skinnyqr::impl
