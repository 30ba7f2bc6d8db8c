// The small dense work of one SVQB step, for methods/svqb.hpp: the eigendecomposition of a Gram
// matrix, and the factors B and Z that follow from it.
#pragma once

#include "dense/lapack.hpp"
#include "dense/small_matrix.hpp"

namespace skinnyqr::impl {

/// X B = Q and X = Q Z. A truncated direction has a zero column in B and a zero row in Z.
template <class Scalar>
struct SvqbFactors {
  MatrixRef<Scalar> b;
  MatrixRef<Scalar> z;
  bool truncated = false;
};

/// U <- U (3 I - U^H U) / 2, one Newton-Schulz step. Z inverts B only as accurately as U is
/// unitary, and LAPACK's eigenvectors are unitary only to tens of eps.
template <class Scalar>
void make_unitary(Arena& arena, const MatrixRef<Scalar>& u) {
  const Arena::Scope scope(arena);
  const auto defect = arena.zeros<Scalar>(u.cols, u.cols);
  const auto change = arena.zeros<Scalar>(u.rows, u.cols);
  Lapack<Scalar>::multiply(Op::adjoint, u, Op::plain, u, defect);
  for (Index j = 0; j < u.cols; ++j) defect(j, j) -= 1;
  Lapack<Scalar>::multiply(Op::plain, u, Op::plain, defect, change);
  for_entries(u, [&](Index i, Index j) { u(i, j) -= change(i, j) / Real<Scalar>(2); });
}

/// Returns the U of c = U diag(values) U^H. The values ascend.
template <class Scalar>
MatrixRef<Scalar> eigenvectors(Arena& arena, const MatrixRef<Scalar>& c, Real<Scalar>* values) {
  const auto u = copy_of(arena, c);
  Lapack<Scalar>::eigen(arena, u, values);
  make_unitary(arena, u);
  return u;
}

/// Sets B = U diag(roots)^-1 and Z = diag(roots) U^H, given C = U diag(roots)^2 U^H. A zero root
/// truncates its direction. Any columns of c beyond those of U are right-hand sides, which B
/// projects but does not normalize: Z12 = B11^H C12, B12 = -B11 Z12 and B22 = Z22 = I.
template <class Scalar>
void svqb_step(const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& u, const Real<Scalar>* roots,
               const SvqbFactors<Scalar>& step) {
  set_identity(step.b);
  set_identity(step.z);
  for_entries(u, [&](Index i, Index j) {
    step.b(i, j) = roots[j] > 0 ? u(i, j) / roots[j] : Scalar(0);
    step.z(j, i) = conj_of(u(i, j)) * roots[j];
  });
  const auto rhs_block = [&](const MatrixRef<Scalar>& a) {
    return a.block(0, u.cols, u.rows, c.cols - u.cols);
  };
  const auto b = step.b.block(0, 0, u.rows, u.cols);
  Lapack<Scalar>::multiply(Op::adjoint, b, Op::plain, rhs_block(c), rhs_block(step.z));
  Lapack<Scalar>::multiply(Op::plain, b, Op::plain, rhs_block(step.z), rhs_block(step.b), -1);
}

}  // namespace skinnyqr::impl
