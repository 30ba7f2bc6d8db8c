// Explicit Q, in place: X = V C + Q R.
#pragma once

#include "methods/factorization.hpp"
#include "methods/krylov_step.hpp"

namespace skinnyqr::impl::tasks {

/// X = V C + Q R. An empty problem.c or problem.r is not written.
template <class Scalar>
Result orthonormalize_block(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem,
                            Method first_method);

/// X = V C + X', by classical Gram-Schmidt, twice.
template <class Scalar>
Result project_block(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem);

/// Orthonormalization stopped short of its last pass: X = V C + (Y / last) R, where Y / last is
/// orthonormal and `last` is a well-conditioned triangle. So that pass can write Q times any small
/// matrix instead.
template <class Scalar>
struct AlmostQ {
  Result result;
  Operand<Scalar> y;       // X as it now stands
  const int* y_exponents;  // by which y scales its columns down
  MatrixRef<Scalar> last;
  ScaledFactor<Scalar> r;      // with finite column norms
  MatrixRef<Scalar> c;         // with the exponents of r
  MatrixRef<Scalar> relative;  // R, with each column divided by that of X's norm
};

/// For an X with columns. It writes neither problem.c nor problem.r. If it fails, X is as it was.
template <class Scalar>
AlmostQ<Scalar> almost_orthonormalize(const ActiveCall<Scalar>& call,
                                      const BlockProblem<Scalar>& problem);

/// X = Q R into a separate Q, starting from X's factorization, whose factor becomes this R.
template <class Scalar>
Status orthonormalize_into(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                           const Factorization<Scalar>& first, const MatrixRef<Scalar>& q);

}  // namespace skinnyqr::impl::tasks
