// The interface through which a pass launches the tall kernels. It needs no Kokkos, so the layers
// that use it compile once for all execution spaces. kernels/launch implements it.
#pragma once

#include <memory>

#include "kernels/kernel_arguments.hpp"

namespace skinnyqr::impl {

template <class Scalar>
class TallKernels {
 public:
  virtual ~TallKernels() = default;
  /// How many of a warp's lanes each kernel with its tile in registers gets.
  virtual int granted_lanes(int warp) const = 0;
  /// Each team's result is its n x n triangular factor.
  virtual void tsqr(const Launch<Scalar>& launch) = 0;
  /// Each team's result is its share of Y^H Y.
  virtual void gram(const Launch<Scalar>& launch, const GramSteps<Scalar>& steps) = 0;
  /// Each team's result is its share of the steps' sums.
  virtual void rectangular(const Launch<Scalar>& launch, const RectangularSteps<Scalar>& steps) = 0;
  /// Each team's result is the square root of each column's largest real or imaginary part, which
  /// is in range under any weights; Inf for NaN; and then 1 if a weight is negative.
  virtual void column_maxima(const Launch<Scalar>& launch) = 0;
  virtual void combine(const CombineLaunch<Scalar>& launch) = 0;
  virtual void count(const CountLaunch<Scalar>& launch) = 0;
};

template <class Scalar, class Space>
std::unique_ptr<TallKernels<Scalar>> make_tall_kernels(const Space& space);

template <class Scalar>
std::unique_ptr<TallKernels<Scalar>> make_standalone_kernels();

}  // namespace skinnyqr::impl
