// Q-less Householder TSQR, the paper's Algorithm 2, for `factorize` and the sampled method. The
// work of one team on its rows, Algorithm 3, is in kernels/tsqr_kernel.hpp.
#pragma once

#include "runtime/pass_shapes.hpp"
#include "runtime/reduction.hpp"

namespace skinnyqr::impl {

/// Computes the triangular factor of this MPI rank's rows of X in one pass. Returns a device matrix
/// that is valid until the caller's Step releases its workspace.
template <class Scalar>
MatrixRef<Scalar> tsqr(const ActiveCall<Scalar>& call, const Operand<Scalar>& x) {
  const int n = x.columns();
  const auto r = call.device_matrix(n, n);
  TallKernels<Scalar>& kernels = *call.context().kernels;
  const TileShape shape = tsqr_shape(call, x);
  const Reduction<Scalar> tree(call, x, shape, n * n);

  // 1. Y_i <- Q_i^H X_i: team i reduces its block of rows to a triangle.
  const auto factor_blocks = [&](const Launch<Scalar>& blocks) { kernels.tsqr(blocks); };

  // 2. R <- Q^H Y: the stacked triangles form a tall matrix for the same kernel. The paper gives
  // them all to one team. Here each team merges fan_in of them, up a tree until one is left.
  const auto factor_stack = [&](const Scalar* triangles, int count, int fan_in, Scalar* to) {
    const Operand<Scalar> y(
        MatrixRef<const Scalar>{triangles, Index(count) * n, n, n, 1, r.on_host});
    kernels.tsqr(tree.launch(y, merge_shape(call, shape, n, fan_in), 0, Index(fan_in) * n,
                             divide_up(count, fan_in), to));
  };
  const auto fan_in_for = [&](int count) { return tree.fan_in_of_triangles(count, n); };

  tree.run(factor_blocks, fan_in_for, factor_stack, r.data);
  return r;
}

}  // namespace skinnyqr::impl
