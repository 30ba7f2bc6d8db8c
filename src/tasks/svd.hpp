#pragma once

#include "methods/factorization.hpp"

namespace skinnyqr::impl::tasks {

template <class Scalar>
void check_svd(Arguments& arguments, const SvdOutputs<Scalar>& outputs, MatrixRef<const Scalar> x,
               Index n);

/// U takes as many left vectors as it has columns, and only U needs X.
template <class Scalar>
Result write_svd(const ActiveCall<Scalar>& call, const Factorization<Scalar>& factorization,
                 MatrixRef<const Scalar> x, const SvdOutputs<Scalar>& outputs);

}  // namespace skinnyqr::impl::tasks
