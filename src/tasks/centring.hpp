// Factors X - means, usually in one pass and with no copy of X. factor, svd, least_squares and
// Accumulator use it when options.intercept is set.
//
// The means are not known beforehand, so the tile loader subtracts an estimate of them, the origin.
// That subtraction is exact where a mean is much larger than the spread. The loader also puts a
// column of ones in front, and factoring [1, X - origin] gives the bordered factor
//   [sqrt(w)  sqrt(w) (means - origin)]
//   [0        R                       ],
// where w is the sum of the weights and R is the factor of X - means.
#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl::tasks {

/// Like factorize, for X - means. The result includes the means. The last `rhs_count` columns are
/// right-hand sides.
template <class Scalar>
Factorization<Scalar> factorize_centred(Method method, const ActiveCall<Scalar>& call,
                                        const Operand<Scalar>& x, int rhs_count = 0);

/// to <- (X - means) diag(2^-e) b, where the means and the column exponents e are those of
/// `centred`.
template <class Scalar>
void multiply_centred(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& x,
                      const Factorization<Scalar>& centred, const MatrixRef<Scalar>& b,
                      const MatrixRef<Scalar>& to);

}  // namespace skinnyqr::impl::tasks
