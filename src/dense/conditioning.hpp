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

/// The columns of a that are not zero, and in `order` their places, followed by the others'. An SVD
/// would give a zero column a singular value of the size of rounding, which a tiny tolerance
/// counts.
template <class Scalar>
MatrixRef<Scalar> nonzero_columns(Arena& arena, const MatrixRef<Scalar>& a, int* order) {
  Index count = 0, end = a.cols;
  for (Index j = 0; j < a.cols; ++j) order[is_zero(a.columns(j, 1)) ? --end : count++] = int(j);
  std::reverse(order + count, order + a.cols);
  const auto picked = arena.zeros<Scalar>(a.rows, count);
  for (Index j = 0; j < count; ++j) assign(picked.columns(j, 1), a.columns(order[j], 1));
  return picked;
}

/// The highest rank that a triangle's exact zeros allow.
template <class Scalar>
int structural_rank(const MatrixRef<Scalar>& r) {
  int rows = 0, columns = 0, most = int(r.cols);
  for (Index j = 0; j < r.cols; ++j) {
    rows += is_zero(r.block(j, 0, 1, r.cols)) ? 0 : 1;
    columns += is_zero(r.columns(j, 1)) ? 0 : 1;
    if (r(j, j) == Scalar(0)) most = int(r.cols) - 1;
  }
  return std::min({rows, columns, most});
}

/// Whether a triangle with columns no longer than 1 surely has full rank. Most factors are far from
/// singular, which costs much less to show than an SVD.
template <class Scalar>
bool is_far_from_singular(Arena& arena, const MatrixRef<Scalar>& r, Real<Scalar> tolerance) {
  const auto largest_bound = std::sqrt(Real<Scalar>(r.cols));
  return least_singular_value_bound(arena, r) > 2 * tolerance * largest_bound;
}

/// Descending.
template <class Scalar>
const Real<Scalar>* singular_values(Arena& arena, const MatrixRef<Scalar>& a) {
  auto* sigma = arena.take<Real<Scalar>>(a.cols);
  const Arena::Scope scope(arena);
  Lapack<Scalar>::svd(arena, copy_of(arena, a), sigma);
  return sigma;
}

/// The rank of a triangle whose columns are scaled already.
template <class Scalar>
int rank_of_scaled(Arena& arena, const MatrixRef<Scalar>& r, Real<Scalar> tolerance) {
  if (r.cols == 1) {
    const Real<Scalar> sigma = std::abs(r(0, 0));
    return count_significant(&sigma, 1, tolerance);
  }
  if (is_far_from_singular(arena, r, tolerance)) return int(r.cols);
  const Arena::Scope scope(arena);
  const auto nonzero = nonzero_columns(arena, r, arena.take<int>(r.cols));
  if (nonzero.empty()) return 0;
  return std::min(count_significant(singular_values(arena, nonzero), nonzero.cols, tolerance),
                  structural_rank(r));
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
