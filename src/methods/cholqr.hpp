// Q-less Cholesky QR. On one rank, nothing comes to the host before the last pass has run.
#pragma once

#include "dense/conditioning.hpp"
#include "runtime/passes.hpp"

namespace skinnyqr::impl {

/// With two passes and no shift, this is CholQR2, the paper's Algorithm 1. With three and a shift
/// in the first, it is the shifted CholQR3 of Fukaya, Kannan, Nakatsukasa, Yamamoto and Yanagisawa.
/// Returns false on breakdown.
///
/// The last `sides` columns are projected but never normalized, so each pass measures what is left
/// of them. Their corner of the result takes the Gram matrix of those residuals.
template <class Scalar>
bool cholesky_qr(const Call<Scalar>& call, const Operand<Scalar>& x, int sides, int passes,
                 Real<Scalar> shift, const MatrixRef<Scalar>& result, Real<Scalar>* norms) {
  const int n = x.columns();
  const int own = n - sides;
  const auto first_gram = Passes<Scalar>::gram(call, x);  // C <- X^H X
  auto r = call.device_matrix(n, n);
  call.on_first_rank([&] { call.cholesky(first_gram, own, shift, r); }, r);  // R1 <- chol(C)

  auto gram = first_gram;
  const auto correction = call.device_matrix(n, n);
  auto product = call.device_matrix(n, n);
  for (int pass = 1; pass < passes; ++pass) {
    gram = Passes<Scalar>::gram(call, x, solve_with(r));  // C <- (X / R1)^H (X / R1)
    call.on_first_rank(
        [&] {
          call.cholesky(gram, own, 0, correction);  // R2 <- chol(C)
          call.multiply(correction, r, product);    // R <- R2 R1
        },
        product);
    std::swap(r, product);
  }

  const auto first = call.zeros(n, n), last = call.zeros(n, n);
  call.fetch({{first, first_gram}, {result, r}, {last, gram}});
  gram_norms(first, norms);
  // A Cholesky factorization may succeed on rounding errors alone. The last Gram matrix tells.
  if (!is_finite(result) || !is_near_identity(last.block(0, 0, own, own))) return false;
  if (sides == 0) return true;

  const auto residuals = result.block(own, own, sides, sides);
  call.on_first_rank(
      [&] {
        const auto projections = call.to_host(correction.block(0, own, own, sides).as_const());
        assign(residuals, last.block(own, own, sides, sides));
        Lapack<Scalar>::multiply(Op::adjoint, projections, Op::plain, projections, residuals, -1,
                                 1);
      },
      residuals);
  return true;
}

}  // namespace skinnyqr::impl
