// The parts of least_squares that Accumulator::least_squares shares: the checks of the outputs, and
// the solution from the triangular factor of [A B].
#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl::tasks {

/// Checks the outputs for an A of n columns and a B of p. They must not overlap `inputs`.
template <class Scalar>
void check_fit(Arguments& arguments, const LeastSquaresOutputs<Scalar>& outputs, Index n, Index p,
               std::initializer_list<Footprint> inputs = {});

/// The CallSize::variant of a fit: the number of right-hand sides, and which outputs are wanted.
template <class Scalar>
Index variant_of_fit(const LeastSquaresOutputs<Scalar>& outputs) {
  return 4 * outputs.solution.cols + (outputs.r ? 1 : 0) + (outputs.standard_errors ? 2 : 0);
}

/// Solves from `joint`, the factorization of [A B], and writes the outputs only on success. `rows`
/// is this MPI rank's number of rows of non-zero weight, which only standard errors need.
template <class Scalar>
Fit write_fit(const ActiveCall<Scalar>& call, const Factorization<Scalar>& joint, double rows,
              const LeastSquaresOutputs<Scalar>& outputs);

}  // namespace skinnyqr::impl::tasks
