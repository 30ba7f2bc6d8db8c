// What a Plan holds.
#pragma once

#include <skinnyqr/impl/tasks.hpp>

#include <exception>

#include "dense/arena.hpp"
#include "dense/device_dense.hpp"
#include "kernels/tall_kernels.hpp"
#include "runtime/ranks.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct Context {
  std::unique_ptr<Device> device;
  std::unique_ptr<TallKernels<Scalar>> kernels;
  std::unique_ptr<DeviceDense<Scalar>> dense;  // null: LAPACK does it all
  std::shared_ptr<Ranks> ranks;
  DeviceLimits limits = device->limits();
  Arena host_arena = {};
  Arena device_arena = {};
  /// Why this rank cannot compute. It waits for a call, in which the other ranks can be told.
  std::exception_ptr failure = nullptr;
  /// Makes one like this, with a workspace of its own.
  std::function<std::shared_ptr<Context>()> another = nullptr;
};

}  // namespace skinnyqr::impl
