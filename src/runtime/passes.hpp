// A pass reads a tall matrix once, and reduces it to a small one over all teams and all ranks. That
// is a device matrix, which lasts as long as the caller's Step.
#pragma once

#include "runtime/active_call.hpp"

namespace skinnyqr::impl {

/// Y^H Y, where the steps make Y of X.
template <class Scalar>
MatrixRef<Scalar> gram_pass(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                            const GramSteps<Scalar>& steps = {});

/// Writes that Y instead, and waits for it.
template <class Scalar>
void store_pass(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                const GramSteps<Scalar>& steps, const MatrixRef<Scalar>& y);

/// This rank's part of either, without waiting. Of several steps, the guards must let at most one
/// run, and the first sets the shape.
template <class Scalar>
void launch_gram(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                 std::initializer_list<GramSteps<Scalar>> alternatives, Scalar* result);

/// One row: see TallKernels::column_maxima.
template <class Scalar>
MatrixRef<Scalar> maxima_pass(const ActiveCall<Scalar>& call, const Operand<Scalar>& x);

/// On a GPU, a copy of a sample's rows, so that its tiles can live in registers.
template <class Scalar>
Operand<Scalar> gathered(const ActiveCall<Scalar>& call, const Operand<Scalar>& sample);

/// This rank's rows whose weight is not zero. It reads the weights alone.
template <class Scalar>
Index rows_that_count(const ActiveCall<Scalar>& call, const Operand<Scalar>& x);

template <class Scalar>
GramSteps<Scalar> solve_with(const MatrixRef<Scalar>& factor) {
  return {GramSteps<Scalar>::Transform::solve, factor.as_const(), {}, true};
}

template <class Scalar>
GramSteps<Scalar> multiply_by(const MatrixRef<Scalar>& factor) {
  return {GramSteps<Scalar>::Transform::multiply, factor.as_const(), {}, true};
}

/// A product takes a wider tile than the passes before it. This throws, before any of them has
/// written X, if a tuning leaves no room for it.
template <class Scalar>
void require_tile_for_product(const ActiveCall<Scalar>& call, const MatrixRef<Scalar>& x) {
  if (!is_tuned(call.options().tuning)) return;
  const Step step(call);
  const auto no_rows = x.block(0, 0, 0, x.cols);
  store_pass(call, Operand<Scalar>(no_rows.as_const()),
             multiply_by(call.device_matrix(x.cols, x.cols)), no_rows);
}

}  // namespace skinnyqr::impl
