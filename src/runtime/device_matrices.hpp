// Small dense operations on device matrices, for methods/cholqr.hpp. Kokkos-Kernels does them in
// the device's memory. A build without it copies them to the host for LAPACK.
#pragma once

#include "dense/lapack.hpp"
#include "runtime/active_call.hpp"

namespace skinnyqr::impl {

/// r <- chol(g + shift diag(g)), or NaN on breakdown. For `rows`, see DeviceDense::cholesky.
template <class Scalar>
void cholesky(const ActiveCall<Scalar>& call, const MatrixRef<Scalar>& g, int rows,
              Real<Scalar> shift, const MatrixRef<Scalar>& r) {
  if (call.context().dense != nullptr) return call.context().dense->cholesky(g, rows, shift, r);
  const Step step(call);
  const auto factor = call.zeros(g.rows, g.cols);
  set_identity(factor);
  call.transfers().copy(factor.block(0, 0, rows, g.cols), g.block(0, 0, rows, g.cols).as_const());
  const auto leading = factor.block(0, 0, rows, rows);
  for (Index j = 0; j < rows; ++j) leading(j, j) += shift * leading(j, j);
  if (Lapack<Scalar>::cholesky(leading)) {
    Lapack<Scalar>::solve(leading, factor.block(0, rows, rows, g.cols - rows), Op::adjoint);
  } else {
    std::fill_n(factor.data, g.rows * g.cols, std::numeric_limits<Real<Scalar>>::quiet_NaN());
  }
  call.transfers().copy(r, factor.as_const());
}

/// c <- a b
template <class Scalar>
void multiply(const ActiveCall<Scalar>& call, const MatrixRef<Scalar>& a,
              const MatrixRef<Scalar>& b, const MatrixRef<Scalar>& c) {
  if (call.context().dense != nullptr) return call.context().dense->multiply(a, b, c);
  const Step step(call);
  const auto product = call.zeros(c.rows, c.cols);
  Lapack<Scalar>::multiply(Op::plain, call.transfers().to_host(a), Op::plain,
                           call.transfers().to_host(b), product);
  call.transfers().copy(c, product.as_const());
}

}  // namespace skinnyqr::impl
