// Explicit Q, in place: X = V C + Q R.
#pragma once

#include "algorithms/call.hpp"

namespace skinnyqr::impl {

/// An empty problem.c or problem.r is not written.
template <class Scalar>
Result orthonormalize_block(const Call<Scalar>& call, const BlockProblem<Scalar>& problem,
                            Method first_method);

}  // namespace skinnyqr::impl
