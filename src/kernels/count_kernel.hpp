// Counts the rows of nonzero weight, which a weighted fit needs for its degrees of freedom.
// rows_that_count (runtime/passes.cpp) launches it on CPUs and GPUs.
#pragma once

#include "kernels/kernel_arguments.hpp"
#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct CountKernel {
  CountLaunch<Scalar> launch;

  Index entries() const { return launch.slots; }

  KOKKOS_INLINE_FUNCTION void operator()(Index slot) const {
    const auto& weights = launch.weights;
    const bool in_runs = launch.run > 0;
    const Index first = in_runs ? slot * launch.run : slot;
    const Index end = in_runs ? smaller(first + launch.run, weights.rows) : weights.rows;
    const Index step = in_runs ? 1 : launch.slots;
    std::uint32_t count = 0;
    for (Index row = first; row < end; row += step)
      count += weights.data[row * weights.row_stride] != 0 ? 1 : 0;
    launch.counts[slot] = count;
  }
};

}  // namespace skinnyqr::impl
