// A pass of the rectangular kernel. However many matrices and panels make up V, it ends in one
// reduction.
#pragma once

#include "runtime/active_call.hpp"

namespace skinnyqr::impl {

/// Matrices side by side.
template <class Scalar>
struct Basis {
  const MatrixRef<const Scalar>* blocks = nullptr;
  int count = 0;

  Index columns() const {
    Index columns = 0;
    for (int b = 0; b < count; ++b) columns += blocks[b].cols;
    return columns;
  }
};

template <class Scalar>
using Update = typename RectangularSteps<Scalar>::Update;
template <class Scalar>
using Sums = typename RectangularSteps<Scalar>::Sums;

/// Returns the steps' sums over all ranks, as a device matrix; if there are none, it waits. V is
/// the basis and then x.left, and X is x.right.
template <class Scalar>
MatrixRef<Scalar> basis_pass(const ActiveCall<Scalar>& call, const Basis<Scalar>& basis,
                             const Operand<Scalar>& x, const RectangularSteps<Scalar>& steps);

/// This rank's part of that, without waiting.
template <class Scalar>
void launch_basis_pass(const ActiveCall<Scalar>& call, const Basis<Scalar>& basis,
                       const Operand<Scalar>& x, const RectangularSteps<Scalar>& steps,
                       Scalar* sums);

}  // namespace skinnyqr::impl
