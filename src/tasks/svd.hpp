// The parts of svd that Accumulator::svd shares: the checks of the outputs, and the SVD from the
// triangular factor.
#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl::tasks {

/// The CallSize::variant of an SVD, which encodes the numbers of columns of U and V.
template <class Scalar>
Index variant_of_svd(const SvdOutputs<Scalar>& outputs, Index n) {
  return (outputs.u ? outputs.u->cols : 0) + (max_columns + 1) * (n - outputs.v.cols);
}

template <class Scalar>
void check_svd(Arguments& arguments, const SvdOutputs<Scalar>& outputs, MatrixRef<const Scalar> x,
               Index n);

/// Computes the SVD from X's factorization, and writes the outputs. U receives as many left vectors
/// as it has columns. x is read only for U.
template <class Scalar>
Result write_svd(const ActiveCall<Scalar>& call, const Factorization<Scalar>& factorization,
                 MatrixRef<const Scalar> x, const SvdOutputs<Scalar>& outputs);

}  // namespace skinnyqr::impl::tasks
