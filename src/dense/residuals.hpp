// The residual block R22 in the factor [R11 R12; 0 R22] of [A B], for the Gram methods
// (methods/cholqr.hpp and methods/svqb.hpp). They project the right-hand sides B against A but
// never normalize them, so they first obtain the residuals' Gram matrix R22^H R22.
#pragma once

#include "dense/conditioning.hpp"

namespace skinnyqr::impl {

/// corner <- C22 - P^H P, the Gram matrix of the residuals. C22 is the trailing block of the last
/// pass's Gram matrix c, and P is `projections`, the upper right block of c's Cholesky factor.
template <class Scalar>
void cholqr_residuals(const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& projections,
                      const MatrixRef<Scalar>& corner) {
  assign(corner, c.block(projections.rows, projections.rows, corner.rows, corner.cols));
  Lapack<Scalar>::multiply(Op::adjoint, projections, Op::plain, projections, corner, -1, 1);
}

/// Sets the trailing rhs_count x rhs_count block of z to the Gram matrix of the residuals. B1, Z1,
/// B2 and Z are SVQB2's factors of X (see methods/svqb.hpp), and c is the Gram matrix of X B1.
/// With `own` and `rhs` indexing A's columns and the right-hand sides, the latter are
/// X B1 Z1(:, rhs), and their fits are X B1 B2(:, own) Z(own, rhs). The residuals are therefore
/// X B1 mix, with the Gram matrix mix^H c mix.
template <class Scalar>
void svqb_residuals(Arena& arena, const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& first_z,
                    const MatrixRef<Scalar>& second_b, int rhs_count, const MatrixRef<Scalar>& z) {
  const Index own = c.cols - rhs_count;
  const auto mix = copy_of(arena, first_z.columns(own, rhs_count));
  const auto product = arena.zeros<Scalar>(c.rows, rhs_count);
  Lapack<Scalar>::multiply(Op::plain, second_b.columns(0, own), Op::plain,
                           z.block(0, own, own, rhs_count), mix, -1, 1);
  Lapack<Scalar>::multiply(Op::plain, c, Op::plain, mix, product);
  Lapack<Scalar>::multiply(Op::adjoint, mix, Op::plain, product,
                           z.block(own, own, rhs_count, rhs_count));
}

/// Replaces the residuals' Gram matrix g by its Cholesky factor R22. If that would be inaccurate,
/// leaves a diagonal matrix of the residual norms, which is all that a fit needs, and returns
/// false.
template <class Scalar>
bool factor_residuals(Arena& arena, const MatrixRef<Scalar>& g) {
  if (g.cols > 1 && eigenvalues_exceed(arena, g, Real<Scalar>(1) / 16))
    return Lapack<Scalar>::cholesky(g);
  for_entries(g, [&](Index i, Index j) {
    g(i, j) = i == j ? std::sqrt(std::max(std::real(g(j, j)), Real<Scalar>(0))) : 0;
  });
  return g.cols <= 1;
}

}  // namespace skinnyqr::impl
