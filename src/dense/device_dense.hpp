// Small dense work that stays in the execution space, on row-major matrices in its memory.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <memory>

namespace skinnyqr::impl {

template <class Scalar>
class DeviceDense {
 public:
  virtual ~DeviceDense() = default;
  /// r <- the leading rows of the Cholesky factor of g + shift diag(g), with NaN if there are none,
  /// above the identity's other rows.
  virtual void cholesky(MatrixRef<Scalar> g, int rows, Real<Scalar> shift, MatrixRef<Scalar> r) = 0;
  /// c <- a b
  virtual void multiply(MatrixRef<Scalar> a, MatrixRef<Scalar> b, MatrixRef<Scalar> c) = 0;
};

/// By Kokkos-Kernels. Null in a build without it.
template <class Scalar, class Space>
std::unique_ptr<DeviceDense<Scalar>> make_device_dense(const Space& space);

}  // namespace skinnyqr::impl
