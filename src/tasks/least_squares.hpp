// Least squares from the triangular factor of [A B].
#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl::tasks {

/// A has n columns and B has p. `inputs` must lie apart from the outputs.
template <class Scalar>
void check_fit(Arguments& arguments, const LeastSquaresOutputs<Scalar>& outputs, Index n, Index p,
               std::initializer_list<Footprint> inputs = {});

/// For CallSize.
template <class Scalar>
Index variant_of_fit(const LeastSquaresOutputs<Scalar>& outputs) {
  return 4 * outputs.solution.cols + (outputs.r ? 1 : 0) + (outputs.standard_errors ? 2 : 0);
}

/// Writes the outputs only if it succeeds. `rows` is how many count on this rank, which only
/// standard errors need.
template <class Scalar>
Fit write_fit(const ActiveCall<Scalar>& call, const Factorization<Scalar>& joint, double rows,
              const LeastSquaresOutputs<Scalar>& outputs);

}  // namespace skinnyqr::impl::tasks
