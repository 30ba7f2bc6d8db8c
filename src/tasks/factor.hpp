#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl::tasks {

/// Pivots the factor if that is asked for, undoes its scales and writes it, unless it overflows.
template <class Scalar>
Result write_factor(const ActiveCall<Scalar>& call, const Factorization<Scalar>& found,
                    const FactorOutputs<Scalar>& outputs);

}  // namespace skinnyqr::impl::tasks
