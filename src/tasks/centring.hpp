// The factor of X - means, in one pass. The loader subtracts an origin near the means, which is
// exact where a mean dwarfs the spread, and puts a column of ones in front, whose reflector takes
// out the rest.
#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
Factorization<Scalar> factorize_centred(Method method, const ActiveCall<Scalar>& call,
                                        const Operand<Scalar>& x, int sides = 0);

/// to <- Y b, where Y is X - means with its columns held like those of the factor.
template <class Scalar>
void multiply_centred(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                      const Factorization<Scalar>& centred, const MatrixRef<Scalar>& b,
                      const MatrixRef<Scalar>& to);

}  // namespace skinnyqr::impl::tasks
