// Explicit Q, in place: X = V C + Q R.
#pragma once

#include "algorithms/factorization.hpp"

namespace skinnyqr::impl {

/// An empty problem.c or problem.r is not written.
template <class Scalar>
Result orthonormalize_block(const Call<Scalar>& call, const BlockProblem<Scalar>& problem,
                            Method first_method);

/// X = Q R into a separate Q, starting from X's factorization, whose factor becomes this R.
template <class Scalar>
Status orthonormalize_into(const Call<Scalar>& call, const MatrixRef<const Scalar>& x,
                           const Factorization<Scalar>& first, const MatrixRef<Scalar>& q);

}  // namespace skinnyqr::impl
