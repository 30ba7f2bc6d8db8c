// Q-less Cholesky QR, for `factorize`. With two passes and no shift it is CholQR2, the paper's
// Algorithm 1. With three passes and a shift in the first, it is the shifted CholQR3 of Fukaya,
// Kannan, Nakatsukasa, Yamamoto and Yanagisawa. With Kokkos-Kernels and a single MPI rank, nothing
// is copied to the host before the last pass has run.
#pragma once

#include "dense/residuals.hpp"
#include "runtime/device_matrices.hpp"
#include "runtime/passes.hpp"

namespace skinnyqr::impl {

/// result <- R, and `norms` receives X's column norms. The first Gram matrix C is factored as
/// C + shift diag(C). Returns false on breakdown.
///
/// The last `rhs_count` columns are right-hand sides. They are projected but never normalized, so
/// each pass sees the residuals that the previous one left. The trailing rhs_count x rhs_count
/// block of `result` receives the Gram matrix of the final residuals.
template <class Scalar>
bool cholqr(const ActiveCall<Scalar>& call, const Operand<Scalar>& x, int rhs_count, int passes,
            Real<Scalar> shift, const MatrixRef<Scalar>& result, Real<Scalar>* norms) {
  const int n = x.columns();
  const int own = n - rhs_count;

  // 1. C <- X^H X
  const auto first_c = gram_pass(call, x);
  // 2. R1 <- chol(C)
  auto r1 = call.device_matrix(n, n);
  call.collectives().on_first_rank([&] { cholesky(call, first_c, own, shift, r1); }, r1);

  auto c = first_c;
  const auto r2 = call.device_matrix(n, n);
  auto r = call.device_matrix(n, n);
  for (int pass = 2; pass <= passes; ++pass) {
    if (pass > 2) std::swap(r1, r);
    // 3. C <- (X / R1)^H (X / R1)
    c = gram_pass(call, x, solve_with(r1));
    call.collectives().on_first_rank(
        [&] {
          // 4. R2 <- chol(C)
          cholesky(call, c, own, 0, r2);
          // 5. R <- R2 R1
          multiply(call, r2, r1, r);
        },
        r);
  }

  const auto first = call.zeros(n, n), last = call.zeros(n, n);
  call.transfers().fetch({{first, first_c}, {result, r}, {last, c}});
  gram_norms(first, norms);
  // A Cholesky factorization may succeed on rounding errors alone, so R is accepted only if the
  // last Gram matrix is near the identity.
  if (!is_finite(result) || !is_near_identity(last.block(0, 0, own, own))) return false;
  if (rhs_count == 0) return true;

  const auto corner = result.block(own, own, rhs_count, rhs_count);
  call.collectives().on_first_rank(
      [&] {
        cholqr_residuals(last, call.transfers().to_host(r2.block(0, own, own, rhs_count)), corner);
      },
      corner);
  return true;
}

}  // namespace skinnyqr::impl
