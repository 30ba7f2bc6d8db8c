// What a Gram method knows of right-hand sides: the last columns of a matrix, which it projects but
// never normalizes.
#pragma once

#include "dense/conditioning.hpp"

namespace skinnyqr::impl {

/// corner <- the Gram matrix of the sides' residuals, given the last pass's Gram matrix c and the
/// projections that its Cholesky factor took out of the sides.
template <class Scalar>
void cholqr_residuals(const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& projections,
                      const MatrixRef<Scalar>& corner) {
  assign(corner, c.block(projections.rows, projections.rows, corner.rows, corner.cols));
  Lapack<Scalar>::multiply(Op::adjoint, projections, Op::plain, projections, corner, -1, 1);
}

/// Sets the sides' corner of z to the Gram matrix of their residuals. The sides are X B1 Z1,
/// their fits are X B1 B2 Z, and c is the Gram matrix of X B1.
template <class Scalar>
void svqb_residuals(Arena& arena, const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& first_z,
                    const MatrixRef<Scalar>& second_b, int sides, const MatrixRef<Scalar>& z) {
  const Index own = c.cols - sides;
  const auto mix = copy_of(arena, first_z.columns(own, sides));
  const auto product = arena.zeros<Scalar>(c.rows, sides);
  Lapack<Scalar>::multiply(Op::plain, second_b.columns(0, own), Op::plain,
                           z.block(0, own, own, sides), mix, -1, 1);
  Lapack<Scalar>::multiply(Op::plain, c, Op::plain, mix, product);
  Lapack<Scalar>::multiply(Op::adjoint, mix, Op::plain, product, z.block(own, own, sides, sides));
}

/// Replaces the Gram matrix of the sides' residuals by their factor. Where that would not be
/// accurate, leaves their norms on the diagonal, which is all that a fit needs, and returns false.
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
