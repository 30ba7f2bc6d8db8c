// Least squares from the triangular factor of [A B].
#pragma once

#include "algorithms/factorization.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct LeastSquares {
  static void check(Arguments& arguments, const LeastSquaresOutputs<Scalar>& outputs, Index n,
                    Index p);
  /// Writes the outputs only if it succeeds.
  static Result solve(const Call<Scalar>& call, const Factorization<Scalar>& joint,
                      const LeastSquaresOutputs<Scalar>& outputs);
};

}  // namespace skinnyqr::impl
