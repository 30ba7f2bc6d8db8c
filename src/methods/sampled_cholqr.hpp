// One pass in matrix-product form: a sample of the rows gives R0, and the Gram matrix of X / R0
// both corrects R0 and shows whether the result can be trusted.
#pragma once

#include "dense/conditioning.hpp"
#include "runtime/scaling.hpp"

namespace skinnyqr::impl {

/// Returns false if the result is not proven accurate.
template <class Scalar>
bool sampled_cholesky_qr(const Call<Scalar>& call, const Operand<Scalar>& x,
                         const MatrixRef<Scalar>& result) {
  using R = Real<Scalar>;
  // The Gram matrix's rounding errors grow by the inverse of its least scaled eigenvalue.
  constexpr R least_eigenvalue = R(1) / 16;
  const Step step(call);
  const int n = x.columns();

  Operand<Scalar> sample = x;
  sample.rows = sample_rows(n);
  sample.sample_stretch = x.rows / (sample.rows / sample_run);
  const auto device_r0 = Passes<Scalar>::tsqr(call, Passes<Scalar>::gathered(call, sample));
  const auto r0 = call.to_host(device_r0.as_const());
  R* norms = call.reals(n);
  const auto unit = with_unit_columns(call.arena(), r0, norms);
  if (!std::all_of(norms, norms + n, [&](R norm) { return is_safe_norm<Scalar>(norm, x.rows); }) ||
      least_singular_value_bound(call.arena(), unit) < 16 * eps<Scalar>) {
    return false;
  }

  // If the sample is well conditioned as it is, X probably is too, and the solve can be left out.
  const auto gram = call.zeros(n, n);
  Lapack<Scalar>::multiply(Op::adjoint, unit, Op::plain, unit, gram);
  const bool solve = !eigenvalues_exceed(call.arena(), gram, 2 * least_eigenvalue);
  call.copy(gram, Passes<Scalar>::gram(call, x, solve ? solve_with(device_r0) : GramSteps<Scalar>{})
                      .as_const());
  if (!eigenvalues_exceed(call.arena(), gram, least_eigenvalue) || !Lapack<Scalar>::cholesky(gram))
    return false;

  if (solve) {
    Lapack<Scalar>::multiply(Op::plain, gram, Op::plain, r0, result);
  } else {
    assign(result, gram);
  }
  return true;
}

}  // namespace skinnyqr::impl
