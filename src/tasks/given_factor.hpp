// Prepares the triangular solve X R^-1 with an R that the user supplies, for gram_of_solve and
// reconstruct_q.
#pragma once

#include "runtime/scaling.hpp"

namespace skinnyqr::impl::tasks {

/// Copies the upper triangle of `given` to r, on the host. Returns non_finite for NaN or Inf, and
/// breakdown for a zero on the diagonal. Throws if the diagonal is not real.
template <class Scalar>
Status read_triangle(const ActiveCall<Scalar>& call, const MatrixRef<const Scalar>& given,
                     MatrixRef<Scalar>& r) {
  r = call.transfers().to_host(given);
  zero_below_diagonal(r);
  // Reduce the three tests over the MPI ranks, which may have been given different factors.
  const MatrixRef<Scalar> faults = call.zeros(3, 1);
  faults(0, 0) = is_finite(r) ? 0 : 1;
  for (Index j = 0; j < r.cols; ++j) {
    if (std::imag(r(j, j)) != 0) faults(1, 0) = 1;
    if (r(j, j) == Scalar(0)) faults(2, 0) = 1;
  }
  call.collectives().all_reduce(Join::maximum, faults);
  if (faults(0, 0) != Scalar(0)) return Status::non_finite;
  if (faults(1, 0) != Scalar(0)) throw_misuse(call.routine(), "the diagonal of R must be real");
  return faults(2, 0) != Scalar(0) ? Status::breakdown : Status::ok;
}

/// Returns the kernel's steps for X R^-1. If R has huge or tiny columns, x and r both get the same
/// column scales D, since (X D) (R D)^-1 = X R^-1.
template <class Scalar>
GramSteps<Scalar> scaled_solve(const ActiveCall<Scalar>& call, Operand<Scalar>& x,
                               const MatrixRef<Scalar>& r) {
  const ScaledFactor<Scalar> factor{r, call.arena().template zeros<int>(r.cols, 1).data};
  int* exponents = call.arena().template take<int>(r.cols);
  bool safe = true;
  for (Index j = 0; j < r.cols; ++j) {
    exponents[j] = factor.natural_exponent(j);
    safe &= is_safe_norm<Scalar>(largest_part(r.columns(j, 1)), 1);
  }
  if (!safe) {
    set_column_scales(call, x, exponents);
    for (Index j = 0; j < r.cols; ++j) factor.set_exponent(j, exponents[j]);
  }
  return solve_with(call.transfers().to_device(r));
}

}  // namespace skinnyqr::impl::tasks
