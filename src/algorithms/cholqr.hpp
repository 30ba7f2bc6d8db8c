// Q-less Cholesky QR. Nothing comes to the host before the last pass has run.
#pragma once

#include "algorithms/passes.hpp"
#include "dense/conditioning.hpp"

namespace skinnyqr::impl {

/// With two passes and no shift, this is CholQR2, the paper's Algorithm 1. With three and a shift
/// in the first, it is the shifted CholQR3 of Fukaya, Kannan, Nakatsukasa, Yamamoto and Yanagisawa.
/// Returns false on breakdown.
template <class Scalar>
bool cholesky_qr(const Call<Scalar>& call, const Operand<Scalar>& x, int passes, Real<Scalar> shift,
                 const MatrixRef<Scalar>& result, Real<Scalar>* norms) {
  const int n = x.columns();
  const auto first_gram = Passes<Scalar>::gram(call, x);  // C <- X^H X
  auto r = call.device_matrix(n, n);
  call.cholesky(first_gram, shift, r);  // R1 <- chol(C)

  auto gram = first_gram;
  const auto correction = call.device_matrix(n, n);
  auto product = call.device_matrix(n, n);
  for (int pass = 1; pass < passes; ++pass) {
    gram = Passes<Scalar>::gram(call, x, solve_with(r));  // C <- (X / R1)^H (X / R1)
    call.cholesky(gram, 0, correction);                   // R2 <- chol(C)
    call.multiply(correction, r, product);                // R <- R2 R1
    std::swap(r, product);
  }

  gram_norms(call.to_host(first_gram.as_const()), norms);
  call.copy(result, r.as_const());
  // A Cholesky factorization may succeed on rounding errors alone. The last Gram matrix tells.
  return is_finite(result) && is_near_identity(call.to_host(gram.as_const()));
}

}  // namespace skinnyqr::impl
