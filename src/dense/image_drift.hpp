// Estimates the error (drift) of the image M X under an inner product M, when the image is given
// the same updates as X and not recomputed. methods/block_passes.hpp applies M again when the
// estimate passes a limit.
#pragma once

#include "dense/lapack.hpp"
#include "dense/small_matrix.hpp"

namespace skinnyqr::impl {

/// The default limit on the drift. Anasazi's SVQB applies the operator again at a condition number
/// of eps^(-1/4), which corresponds to about 2 eps^(3/4). Image::trusted follows Belos's ICGS,
/// which does so at eps^(-1/2), and has the limit sqrt(eps).
template <class Scalar>
Real<Scalar> most_image_drift(bool trusted) {
  const Real<Scalar> root = std::sqrt(eps<Scalar>);
  return trusted ? root : 2 * root * std::sqrt(root);
}

/// The relative error of M X after X <- (X - V C) / R, given the error `before` and g = X^H X. With
/// D the diagonal of X's column norms, it is the maximum over j of
/// (before + eps) |D R^-1 e_j| + |left_out R^-1 e_j|.
///
/// `left_out` is C if M V C is not subtracted from the image, and otherwise empty. An empty r means
/// that X is not normalized, and stands for R = D.
template <class Scalar>
Real<Scalar> image_drift(Arena& arena, Real<Scalar> before, const MatrixRef<Scalar>& g,
                         const MatrixRef<Scalar>& r, const MatrixRef<Scalar>& left_out) {
  const Index n = g.cols;
  const auto norm = [&](Index j) { return std::sqrt(std::abs(g(j, j))); };
  const auto inverse = r.empty() ? arena.zeros<Scalar>(n, n) : copy_of(arena, r);
  for (Index j = 0; r.empty() && j < n; ++j) inverse(j, j) = norm(j) > 0 ? norm(j) : 1;
  if (!Lapack<Scalar>::invert(inverse)) return 1;

  const auto missing = arena.zeros<Scalar>(left_out.rows, n);
  if (!left_out.empty()) Lapack<Scalar>::multiply(Op::plain, left_out, Op::plain, inverse, missing);
  for_entries(inverse, [&](Index i, Index j) { inverse(i, j) *= norm(i); });
  Real<Scalar> worst = 0;
  for (Index j = 0; j < n; ++j) {
    worst = std::max(worst, (before + eps<Scalar>)*norm_of(inverse.columns(j, 1)) +
                                norm_of(missing.columns(j, 1)));
  }
  return worst;
}

}  // namespace skinnyqr::impl
