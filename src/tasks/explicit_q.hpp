// Explicit Q, in place: X = V C + Q R.
#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
void require_room(const ActiveCall<Scalar>& call, Index columns) {
  if (call.global_rows() >= columns) return;
  throw_misuse(call.routine(), std::to_string(columns) + " orthonormal columns do not fit in " +
                                   std::to_string(call.global_rows()) + " rows");
}

/// An empty problem.c or problem.r is not written.
template <class Scalar>
Result orthonormalize_block(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem,
                            Method first_method);

/// Orthonormalization stopped short of its last pass: X = (Y / last) R, where Y / last is
/// orthonormal and `last` is a well-conditioned triangle. So that pass can write Q times any small
/// matrix instead.
template <class Scalar>
struct AlmostQ {
  Result result;
  Operand<Scalar> y;       // X as it now stands
  const int* y_exponents;  // by which y scales its columns down
  MatrixRef<Scalar> last;
  ScaledFactor<Scalar> r;  // with finite column norms
};

/// For an X with columns. If it fails, X is as it was.
template <class Scalar>
AlmostQ<Scalar> almost_orthonormalize(const ActiveCall<Scalar>& call, const MatrixRef<Scalar>& x);

/// X = Q R into a separate Q, starting from X's factorization, whose factor becomes this R.
template <class Scalar>
Status orthonormalize_into(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                           const Factorization<Scalar>& first, const MatrixRef<Scalar>& q);

}  // namespace skinnyqr::impl::tasks
