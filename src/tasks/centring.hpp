// The factor of X - means, in one pass. The loader subtracts an origin near the means, which is
// exact where a mean dwarfs the spread, and puts a column of ones in front, whose reflector takes
// out the rest.
#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct Centring {
  using Matrix = MatrixRef<Scalar>;

  static Factorization<Scalar> factor(Method method, const Call<Scalar>& call,
                                      const Operand<Scalar>& x, int sides);
  /// to <- Y b, where Y is X - means with its columns held like those of the factor.
  static void multiply(const Call<Scalar>& call, const MatrixRef<const Scalar>& x,
                       const Factorization<Scalar>& centred, const Matrix& b, const Matrix& to);
};

}  // namespace skinnyqr::impl
