// One level of the tree that sums the teams' results, in an order that the shape alone fixes.
#pragma once

#include "kernels/kernel_arguments.hpp"
#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct CombineKernel {
  CombineLaunch<Scalar> launch;

  Index entries() const { return (launch.count + launch.fan_in - 1) / launch.fan_in * launch.size; }

  KOKKOS_INLINE_FUNCTION void operator()(Index entry) const {
    const Index first = entry / launch.size * launch.fan_in;
    const Index last = smaller<Index>(first + launch.fan_in, launch.count);
    const Real<Scalar>* from = launch.from + entry % launch.size;
    Real<Scalar> total = from[first * launch.size];
    for (Index slot = first + 1; slot < last; ++slot) {
      const Real<Scalar> next = from[slot * launch.size];
      if (launch.operation == Combine::sum) {
        total += next;
      } else if (next > total) {
        total = next;
      }
    }
    launch.to[entry] = total;
  }
};

}  // namespace skinnyqr::impl
