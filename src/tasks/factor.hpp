// The last step of factor and factor_pivoted, which Accumulator::factor shares.
#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl::tasks {

/// Finds the matrix rank, pivots the factor if a permutation is asked for, undoes its column
/// scales, and copies it to the outputs. If R overflows, returns non_finite and writes nothing.
template <class Scalar>
Result write_factor(const ActiveCall<Scalar>& call, const Factorization<Scalar>& found,
                    const FactorOutputs<Scalar>& outputs);

}  // namespace skinnyqr::impl::tasks
