// A pass of the rectangular kernel, which updates X against a basis V and forms products with V:
// see RectangularSteps. V may consist of several matrices of any width, and the pass still ends in
// one reduction. Block orthogonalization, apply_q and the products use it.
#pragma once

#include "runtime/active_call.hpp"

namespace skinnyqr::impl {

/// The matrices [V_1 V_2 ...] that make up a basis.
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

/// Returns the sums that `steps` asks for, over all MPI ranks, as a device matrix. If it asks for
/// none, waits for the kernels instead. V is [basis, x.left], and X is x.right.
template <class Scalar>
MatrixRef<Scalar> basis_pass(const ActiveCall<Scalar>& call, const Basis<Scalar>& basis,
                             const Operand<Scalar>& x, const RectangularSteps<Scalar>& steps);

/// Launches this MPI rank's part of basis_pass, with no all-reduce and no fence.
template <class Scalar>
void launch_basis_pass(const ActiveCall<Scalar>& call, const Basis<Scalar>& basis,
                       const Operand<Scalar>& x, const RectangularSteps<Scalar>& steps,
                       Scalar* sums);

}  // namespace skinnyqr::impl
