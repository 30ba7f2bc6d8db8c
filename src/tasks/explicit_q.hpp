// Forms Q explicitly: X = V C + Q R, for an orthonormal basis V that may be empty.
// orthonormalize.cpp, householder.cpp and svd.cpp use it.
//
// Q comes from repeating X <- (X - V C) R^-1, with C = V^H X and R = chol(X^H X - C^H C). One such
// iteration is called a round.
#pragma once

#include "methods/factorization.hpp"
#include "methods/krylov_step.hpp"

namespace skinnyqr::impl::tasks {

/// Overwrites X with Q, and stores C and R in problem.c and problem.r unless those are empty.
/// Without a V or an inner product, a `first_method` other than automatic computes the first
/// round's R.
template <class Scalar>
Result orthonormalize_block(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem,
                            Method first_method);

/// Overwrites X with X - V C, by classical Gram-Schmidt applied twice, and stores C.
template <class Scalar>
Result project_block(const ActiveCall<Scalar>& call, const BlockProblem<Scalar>& problem);

/// An orthonormalization that has stopped before its last pass: X = V C + Q R with Q = Y * last^-1,
/// where `last` is a well-conditioned upper triangle. The caller makes that pass, and so can write
/// Q times any small matrix at no further cost.
template <class Scalar>
struct AlmostQ {
  Result result;
  Operand<Scalar> y;       // Y, which is stored in X's place
  const int* y_exponents;  // y loads column j times 2^-y_exponents[j]
  MatrixRef<Scalar> last;
  ScaledFactor<Scalar> r;      // R, whose column norms are finite
  MatrixRef<Scalar> c;         // C, with the column exponents of r
  MatrixRef<Scalar> relative;  // R, with column j divided by the norm of X's column j
};

/// Runs all rounds up to the last pass. X must have at least one column. Neither problem.c nor
/// problem.r is written, and a failure leaves X as it was, to rounding.
template <class Scalar>
AlmostQ<Scalar> almost_orthonormalize(const ActiveCall<Scalar>& call,
                                      const BlockProblem<Scalar>& problem);

/// Computes X = Q R into q, which may be X itself. `first` is a factorization of X, and gives the
/// first round's R. Its factor is overwritten with the final R.
template <class Scalar>
Status orthonormalize_into(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                           const Factorization<Scalar>& first, const MatrixRef<Scalar>& q);

}  // namespace skinnyqr::impl::tasks
