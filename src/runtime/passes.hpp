// The passes of the Gram kernel and the small helper kernels, for methods and tasks. A pass reads a
// tall matrix once, and reduces it to a small matrix over all teams and all MPI ranks. The result
// is a device matrix, which is valid until the caller's Step (workspace.hpp) ends.
#pragma once

#include "runtime/active_call.hpp"

namespace skinnyqr::impl {

/// Returns Y^H Y, where `steps` makes Y one of X, X R^-1 and X B.
template <class Scalar>
MatrixRef<Scalar> gram_pass(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                            const GramSteps<Scalar>& steps = {});

/// Writes the Y that `steps` describes to y, and waits for the kernel.
template <class Scalar>
void store_pass(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                const GramSteps<Scalar>& steps, const MatrixRef<Scalar>& y);

/// Launches this MPI rank's part of gram_pass or store_pass, with no all-reduce and no fence. All
/// `alternatives` are launched with the first one's shape, and their guards (see Guard) must let at
/// most one run.
template <class Scalar>
void launch_gram(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                 std::initializer_list<GramSteps<Scalar>> alternatives, Scalar* result);

/// Returns a row of n + 1 entries: the square root of each column's largest magnitude, and a flag
/// for negative weights. See TallKernels::column_maxima.
template <class Scalar>
MatrixRef<Scalar> maxima_pass(const ActiveCall<Scalar>& call, const Operand<Scalar>& x);

/// On a GPU, copies a sample's rows into a compact matrix, which the register kernels can read. On
/// the host, or for a sample too wide for registers, returns the sample itself.
template <class Scalar>
Operand<Scalar> gathered(const ActiveCall<Scalar>& call, const Operand<Scalar>& sample);

/// Counts this MPI rank's rows whose weight is not zero. Only the weights are read.
template <class Scalar>
Index rows_that_count(const ActiveCall<Scalar>& call, const Operand<Scalar>& x);

template <class Scalar>
GramSteps<Scalar> solve_with(const MatrixRef<Scalar>& factor) {
  return {GramSteps<Scalar>::Transform::solve, factor.as_const(), {}, true};
}

template <class Scalar>
GramSteps<Scalar> multiply_by(const MatrixRef<Scalar>& factor) {
  return {GramSteps<Scalar>::Transform::multiply, factor.as_const(), {}, true};
}

/// Throws if the user's Tuning leaves no room for the product X B, which needs a wider tile than
/// other passes. It tries that pass on no rows, so that a call can fail before it writes X.
template <class Scalar>
void require_tile_for_product(const ActiveCall<Scalar>& call, const MatrixRef<Scalar>& x) {
  if (!is_tuned(call.options().tuning)) return;
  const Step step(call);
  const auto no_rows = x.block(0, 0, 0, x.cols);
  store_pass(call, Operand<Scalar>(no_rows.as_const()),
             multiply_by(call.device_matrix(x.cols, x.cols)), no_rows);
}

}  // namespace skinnyqr::impl
