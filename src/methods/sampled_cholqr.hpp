// Cholesky QR in one pass. It is the paper's Algorithm 1, but R1 comes from a sample of the rows.
// The Gram matrix of X / R1 then both corrects R1 and shows whether the result can be trusted.
#pragma once

#include "dense/conditioning.hpp"
#include "methods/tsqr.hpp"
#include "runtime/scaling.hpp"

namespace skinnyqr::impl {

/// Returns false if the result is not proven accurate.
template <class Scalar>
bool sampled_cholqr(const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                    const MatrixRef<Scalar>& result) {
  using R = Real<Scalar>;
  // The Gram matrix's rounding errors grow by the inverse of its least scaled eigenvalue.
  constexpr R least_eigenvalue = R(1) / 16;
  const Step step(call);
  const int n = x.columns();

  // 1. S <- a few rows from each stretch of X
  Operand<Scalar> sample = x;
  sample.rows = sample_rows(n);
  sample.sample_stretch = x.rows / (sample.rows / sample_run);

  // 2. R1 <- tsqr(S)
  const auto device_r1 = tsqr(call, gathered(call, sample));
  const auto r1 = call.to_host(device_r1.as_const());
  R* norms = call.reals(n);
  const auto unit = with_unit_columns(call.arena(), r1, norms);
  if (!std::all_of(norms, norms + n, [&](R norm) { return is_safe_norm<Scalar>(norm, x.rows); }) ||
      least_singular_value_bound(call.arena(), unit) < 16 * eps<Scalar>) {
    return false;
  }

  // 3. C <- (X / R1)^H (X / R1). If the sample is well conditioned as it is, X probably is too,
  // and the identity serves as R1.
  const auto c = call.zeros(n, n);
  Lapack<Scalar>::multiply(Op::adjoint, unit, Op::plain, unit, c);
  const bool solve = !eigenvalues_exceed(call.arena(), c, 2 * least_eigenvalue);
  call.copy(c, gram_pass(call, x, solve ? solve_with(device_r1) : GramSteps<Scalar>{}).as_const());

  // 4. R2 <- chol(C), in place, if C is well conditioned
  if (!eigenvalues_exceed(call.arena(), c, least_eigenvalue) || !Lapack<Scalar>::cholesky(c))
    return false;

  // 5. R <- R2 R1
  if (solve) {
    Lapack<Scalar>::multiply(Op::plain, c, Op::plain, r1, result);
  } else {
    assign(result, c);
  }
  return true;
}

}  // namespace skinnyqr::impl
