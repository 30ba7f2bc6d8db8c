// Q-less SVQB2, for `factorize` and `svqb`: Stathopoulos and Wu's method, applied twice. It is the
// paper's Algorithm 1 with an eigendecomposition in place of each Cholesky factorization, and a
// matrix product in place of the triangular solve.
#pragma once

#include "dense/residuals.hpp"
#include "dense/svqb_step.hpp"
#include "runtime/passes.hpp"

namespace skinnyqr::impl {

/// result <- the factors B and Z of X scaled to unit columns, and `norms` receives X's column
/// norms. The last `rhs_count` columns are right-hand sides, as in cholqr. Returns false on
/// breakdown.
template <class Scalar>
bool svqb2(const ActiveCall<Scalar>& call, const Operand<Scalar>& x, int rhs_count,
           SvqbFactors<Scalar>& result, Real<Scalar>* norms) {
  using RealType = Real<Scalar>;
  const int n = x.columns();
  const int own = n - rhs_count;
  const SvqbFactors<Scalar> first{call.zeros(n, n), call.zeros(n, n)};
  RealType* values = call.reals(own);

  // 1. C <- X^H X, scaled to a unit diagonal
  const auto c = call.transfers().to_host(gram_pass(call, x));
  gram_norms(c, norms);
  const auto inverse_norm = [&](Index j) { return norms[j] > 0 ? 1 / norms[j] : 0; };
  for_entries(c, [&](Index i, Index j) { c(i, j) = c(i, j) * inverse_norm(i) * inverse_norm(j); });
  if (!is_finite(c)) return false;

  // 2. U L U^H <- C, B1 <- U / sqrt(L), Z1 <- sqrt(L) U^H
  call.collectives().on_first_rank(
      [&] {
        const auto u = eigenvectors(call.arena(), c.block(0, 0, own, own), values);
        // Eigenvalues at rounding level are raised, not dropped, so that the pass in step 3 can
        // measure their directions.
        const RealType floor = 4 * eps<Scalar> * std::max(values[own - 1], RealType(1));
        for (int j = 0; j < own; ++j) values[j] = std::sqrt(std::max(values[j], floor));
        svqb_step(c, u, values, first);
      },
      first.b);

  // 3. C <- (X B1)^H (X B1). Before the pass, c holds B1 with row i divided by norms[i].
  for_entries(c, [&](Index i, Index j) { c(i, j) = first.b(i, j) * inverse_norm(i); });
  call.transfers().copy(c,
                        gram_pass(call, x, multiply_by(call.transfers().to_device(c))).as_const());
  if (!is_finite(c)) return false;

  bool succeeded = false;
  call.collectives().on_first_rank(
      [&] {
        // 4. U L U^H <- C, B2 <- U / sqrt(L), Z2 <- sqrt(L) U^H
        const auto u = eigenvectors(call.arena(), c.block(0, 0, own, own), values);
        // The eigenvalues that are kept must be near 1. A smaller one belongs to a singular value
        // of X below about sqrt(eps), and is truncated. A larger one means breakdown.
        constexpr RealType least = RealType(1) / 32;
        constexpr RealType most = 32;
        succeeded = values[own - 1] <= most;
        result.truncated = values[0] <= least;
        for (int j = 0; j < own; ++j) values[j] = values[j] > least ? std::sqrt(values[j]) : 0;
        const SvqbFactors<Scalar> second{call.zeros(n, n), call.zeros(n, n)};
        svqb_step(c, u, values, second);

        // 5. B <- B1 B2, Z <- Z2 Z1
        Lapack<Scalar>::multiply(Op::plain, first.b, Op::plain, second.b, result.b);
        Lapack<Scalar>::multiply(Op::plain, second.z, Op::plain, first.z, result.z);
        svqb_residuals(call.arena(), c, first.z, second.b, rhs_count, result.z);
      },
      succeeded, result.b, result.z, result.truncated);
  return succeeded;
}

}  // namespace skinnyqr::impl
