// Cholesky QR in one pass over X, for `factorize`. It is the paper's Algorithm 1, except that R1 is
// the factor of a sample of the rows. The Gram matrix of X / R1 then both corrects R1 and shows
// whether the result is accurate. Each MPI rank works on its own rows, so nothing here is
// collective.
#pragma once

#include "dense/conditioning.hpp"
#include "methods/tsqr.hpp"
#include "runtime/scaling.hpp"

namespace skinnyqr::impl {

/// The smallest eigenvalue accepted in the Gram matrix, scaled to a unit diagonal. The Gram
/// matrix's rounding errors are amplified by the inverse of that eigenvalue.
inline constexpr double least_sampled_eigenvalue = 1.0 / 16;

/// Divides X's rows into equal stretches, and factors a sample of sample_run consecutive rows from
/// each.
template <class Scalar>
MatrixRef<Scalar> factor_of_sample(const ActiveCall<Scalar>& call, const Operand<Scalar>& x) {
  Operand<Scalar> sample = x;
  sample.rows = sample_rows(x.columns());
  sample.sample_stretch = x.rows / (sample.rows / sample_run);
  return tsqr(call, gathered(call, sample));
}

/// result <- R, with the small steps done by LAPACK on the host. Returns false if R is not proven
/// accurate.
template <class Scalar>
bool sampled_cholqr(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                    const MatrixRef<Scalar>& result) {
  using RealType = Real<Scalar>;
  constexpr RealType least_eigenvalue = least_sampled_eigenvalue;
  const Step step(call);
  const int n = x.columns();

  // 1. R1 <- tsqr(S), for a sample S
  const auto device_r1 = factor_of_sample(call, x);
  const auto r1 = call.transfers().to_host(device_r1);
  RealType* norms = call.reals(n);
  const auto unit = with_unit_columns(call.arena(), r1, norms);
  if (!std::all_of(norms, norms + n,
                   [&](RealType norm) { return is_safe_norm<Scalar>(norm, x.rows); }) ||
      least_singular_value_bound(call.arena(), unit) < 16 * eps<Scalar>) {
    return false;
  }

  // 2. C <- (X / R1)^H (X / R1). If the sample is well conditioned, X probably is too. Then R1 is
  // taken as the identity, and the solve is omitted.
  const auto c = call.zeros(n, n);
  Lapack<Scalar>::multiply(Op::adjoint, unit, Op::plain, unit, c);
  const bool solve = !eigenvalues_exceed(call.arena(), c, 2 * least_eigenvalue);
  const auto device_c = call.device_matrix(n, n);
  launch_gram(call, x, {solve ? solve_with(device_r1) : GramSteps<Scalar>{}}, device_c.data);
  call.transfers().copy(c, device_c.as_const());

  // 3. R2 <- chol(C), in place, if C is well conditioned
  if (!eigenvalues_exceed(call.arena(), c, least_eigenvalue) || !Lapack<Scalar>::cholesky(c))
    return false;

  // 4. R <- R2 R1
  if (solve) {
    Lapack<Scalar>::multiply(Op::plain, c, Op::plain, r1, result);
  } else {
    assign(result, c);
  }
  return true;
}

template <class Scalar>
bool samples_on_device(const ActiveCall<Scalar>& call, const Operand<Scalar>& x) {
  return !call.on_host() && call.context().dense != nullptr && x.columns() <= widest_for_one_team;
}

/// The steps of sampled_cholqr by Kokkos-Kernels, with no host-device copy. Returns R as a device
/// matrix, filled with NaN if R is not proven accurate.
template <class Scalar>
MatrixRef<Scalar> sampled_cholqr_on_device(const ActiveCall<Scalar>& call,
                                           const Operand<Scalar>& x) {
  const int n = x.columns();
  DeviceDense<Scalar>& dense = *call.context().dense;
  const auto r = call.device_matrix(n, n);
  const Spare<Scalar> spare{call.device_matrix(1, SampleSteps<Scalar>::spare_entries(n)),
                            call.context().limits.scratch_bytes};
  // 1. R1 <- tsqr(S), for a sample S
  const SampleSteps<Scalar> steps{{least_safe_norm<Scalar>(x.rows), most_safe_norm<Scalar>()},
                                  least_sampled_eigenvalue,
                                  factor_of_sample(call, x),
                                  call.device_matrix(1, 1).data,
                                  call.device_matrix(n, n).data,
                                  r.data};
  dense.judge_sample(steps, spare);
  // 2. C <- (X / R1)^H (X / R1), or X^H X. Both are launched, and the guards let at most one run.
  GramSteps<Scalar> with_solve = solve_with(steps.sample_factor), without;
  with_solve.guard = {steps.orders, order_solve_and_measure};
  without.guard = {steps.orders, order_measure};
  launch_gram(call, x, {with_solve, without}, steps.gram);
  // 3. R2 <- chol(C), and 4. R <- R2 R1
  dense.correct_sample(steps, spare);
  return r;
}

}  // namespace skinnyqr::impl
