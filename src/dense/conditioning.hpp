// How well conditioned a small factor or Gram matrix is, once its columns are scaled.
#pragma once

#include <skinnyqr/types.hpp>

#include "dense/lapack.hpp"
#include "dense/small_matrix.hpp"

namespace skinnyqr::impl {

template <class Scalar>
Real<Scalar> rank_tolerance(const Options& options, Index n) {
  return options.rank_tolerance < 0 ? Real<Scalar>(16 + n) * eps<Scalar>
                                    : Real<Scalar>(options.rank_tolerance);
}

/// How many of the descending singular values of a column-scaled matrix count. Its columns had
/// norm 1 before any projection, so the reference is at least 1.
template <class T>
int count_significant(const T* sigma, Index n, T tolerance) {
  const T limit = tolerance * std::max(sigma[0], T(1));
  return int(std::count_if(sigma, sigma + n, [&](T value) { return value > limit; }));
}

template <class Scalar>
MatrixRef<Scalar> with_unit_columns(Arena& arena, const MatrixRef<Scalar>& a, Real<Scalar>* norms) {
  const auto unit = copy_of(arena, a);
  column_norms(unit, norms);
  divide_columns(unit, norms);
  return unit;
}

/// A lower bound on the least singular value of a triangle, within a factor of sqrt(n).
template <class Scalar>
Real<Scalar> least_singular_value_bound(Arena& arena, const MatrixRef<Scalar>& r) {
  const Arena::Scope scope(arena);
  const auto inverse = copy_of(arena, r);
  return Lapack<Scalar>::invert(inverse) ? 1 / norm_of(inverse) : 0;
}

/// The rank of a triangle whose columns are scaled already.
template <class Scalar>
int rank_of_scaled(Arena& arena, const MatrixRef<Scalar>& r, Real<Scalar> tolerance) {
  if (r.cols == 1) {
    const Real<Scalar> sigma = std::abs(r(0, 0));
    return count_significant(&sigma, 1, tolerance);
  }
  // Most factors are far from singular, which costs much less to show than an SVD.
  const auto largest_bound = std::sqrt(Real<Scalar>(r.cols));
  if (least_singular_value_bound(arena, r) > 2 * tolerance * largest_bound) return int(r.cols);
  const Arena::Scope scope(arena);
  auto* sigma = arena.take<Real<Scalar>>(r.cols);
  Lapack<Scalar>::svd(arena, copy_of(arena, r), sigma);
  return count_significant(sigma, r.cols, tolerance);
}

template <class Scalar>
int rank_of(Arena& arena, const MatrixRef<Scalar>& r, Real<Scalar> tolerance) {
  const Arena::Scope scope(arena);
  return rank_of_scaled(arena, with_unit_columns(arena, r, arena.take<Real<Scalar>>(r.cols)),
                        tolerance);
}

/// r <- the Cholesky factor of g + shift diag(norms)^2. False if there is none.
template <class Scalar>
[[nodiscard]] bool shifted_cholesky(const MatrixRef<Scalar>& g, const Real<Scalar>* norms,
                                    Real<Scalar> shift, const MatrixRef<Scalar>& r) {
  assign(r, g);
  for (Index j = 0; j < g.cols; ++j) r(j, j) += shift * norms[j] * norms[j];
  return Lapack<Scalar>::cholesky(r);
}

/// Whether all eigenvalues of g, scaled to a unit diagonal, exceed the bound.
template <class Scalar>
bool eigenvalues_exceed(Arena& arena, const MatrixRef<Scalar>& g, Real<Scalar> bound) {
  const Arena::Scope scope(arena);
  auto* norms = arena.take<Real<Scalar>>(g.cols);
  gram_norms(g, norms);
  return shifted_cholesky(g, norms, -bound, arena.zeros<Scalar>(g.cols, g.cols));
}

/// Whether |g - I| <= 1/2 in the Frobenius norm, which keeps the condition of g within 3.
template <class Scalar>
bool is_near_identity(const MatrixRef<Scalar>& g) {
  Real<Scalar> sum = 0;
  for_entries(g, [&](Index i, Index j) { sum += squared(g(i, j) - Scalar(i == j ? 1 : 0)); });
  return sum <= Real<Scalar>(0.25);
}

/// The rounding error of a Gram matrix with a unit diagonal stays below this, in norm.
template <class Scalar>
Real<Scalar> gram_noise(Index n) {
  return Real<Scalar>(32 + 8 * n) * eps<Scalar>;
}

}  // namespace skinnyqr::impl
