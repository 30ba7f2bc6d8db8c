// The interface through which the passes in src/runtime launch the kernels that read a tall matrix,
// on any hardware. It needs no Kokkos, so the layers that use it compile once for all execution
// spaces. kernels/launch implements it.
#pragma once

#include <memory>

#include "kernels/kernel_arguments.hpp"

namespace skinnyqr::impl {

template <class Scalar>
class TallKernels {
 public:
  virtual ~TallKernels() = default;
  /// How many of the `warp` lanes every kernel with its tile in registers really gets. Only SYCL
  /// may grant fewer: see portability/granted_lanes.hpp.
  virtual int granted_lanes(int warp) const = 0;
  /// Each team's result is its n x n triangular factor.
  virtual void tsqr(const Launch<Scalar>& launch) = 0;
  /// Each team's result is Y^H Y over its own rows.
  virtual void gram(const Launch<Scalar>& launch, const GramSteps<Scalar>& steps) = 0;
  /// Each team's result is the sums that `steps` asks for, over its own rows.
  virtual void rectangular(const Launch<Scalar>& launch, const RectangularSteps<Scalar>& steps) = 0;
  /// Each team's result has n + 1 entries. The first n are the square roots of each weighted
  /// column's largest real or imaginary part in magnitude, with Inf for NaN. The root is in range
  /// under any weights. The last entry is 1 if a weight is negative, and otherwise 0.
  virtual void column_maxima(const Launch<Scalar>& launch) = 0;
  virtual void combine(const CombineLaunch<Scalar>& launch) = 0;
  virtual void count(const CountLaunch<Scalar>& launch) = 0;
};

template <class Scalar, class Space>
std::unique_ptr<TallKernels<Scalar>> make_tall_kernels(const Space& space);

/// The host's kernels without the Kokkos runtime, for the C interface.
template <class Scalar>
std::unique_ptr<TallKernels<Scalar>> make_standalone_kernels();

}  // namespace skinnyqr::impl
