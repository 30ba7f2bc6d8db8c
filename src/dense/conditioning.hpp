// Numerical rank and conditioning tests for a small triangular factor or Gram matrix, with the
// columns scaled to unit norm. The methods use them to accept a Cholesky factor, and the tasks to
// report the matrix rank.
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

/// Counts the singular values above tolerance * max(sigma[0], 1), for a descending sigma. The
/// columns had norm 1 before any projection against a basis, so the reference is at least 1.
template <class T>
int count_significant(const T* sigma, Index n, T tolerance) {
  const T limit = tolerance * std::max(sigma[0], T(1));
  return int(std::count_if(sigma, sigma + n, [&](T value) { return value > limit; }));
}

/// Returns a copy of a with unit (or zero) columns. `norms` receives the original column norms.
template <class Scalar>
MatrixRef<Scalar> with_unit_columns(Arena& arena, const MatrixRef<Scalar>& a, Real<Scalar>* norms) {
  const auto unit = copy_of(arena, a);
  column_norms(unit, norms);
  divide_columns(unit, norms);
  return unit;
}

/// Returns 1 / |r^-1|_F, a lower bound on the smallest singular value of the triangle r that is
/// within a factor of sqrt(n). Returns 0 if r is singular.
template <class Scalar>
Real<Scalar> least_singular_value_bound(Arena& arena, const MatrixRef<Scalar>& r) {
  const Arena::Scope scope(arena);
  const auto inverse = copy_of(arena, r);
  return Lapack<Scalar>::invert(inverse) ? 1 / norm_of(inverse) : 0;
}

/// Returns a copy of the non-zero columns of a. `order` receives their indices, followed by those
/// of the zero columns. An SVD would give a zero column a singular value at rounding level, which a
/// tiny tolerance would count towards the rank.
template <class Scalar>
MatrixRef<Scalar> nonzero_columns(Arena& arena, const MatrixRef<Scalar>& a, int* order) {
  Index count = 0, end = a.cols;
  for (Index j = 0; j < a.cols; ++j) order[is_zero(a.columns(j, 1)) ? --end : count++] = int(j);
  std::reverse(order + count, order + a.cols);
  const auto picked = arena.zeros<Scalar>(a.rows, count);
  for (Index j = 0; j < count; ++j) assign(picked.columns(j, 1), a.columns(order[j], 1));
  return picked;
}

/// An upper bound on the rank of a triangle, from its zero rows, columns and diagonal entries.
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

/// A sufficient test for full rank, for a triangle with column norms of at most 1. Most factors
/// pass it, and it costs much less than an SVD.
template <class Scalar>
bool is_far_from_singular(Arena& arena, const MatrixRef<Scalar>& r, Real<Scalar> tolerance) {
  const auto largest_bound = std::sqrt(Real<Scalar>(r.cols));
  return least_singular_value_bound(arena, r) > 2 * tolerance * largest_bound;
}

/// Returns the singular values of a in descending order.
template <class Scalar>
const Real<Scalar>* singular_values(Arena& arena, const MatrixRef<Scalar>& a) {
  auto* sigma = arena.take<Real<Scalar>>(a.cols);
  const Arena::Scope scope(arena);
  Lapack<Scalar>::svd(arena, copy_of(arena, a), sigma);
  return sigma;
}

/// The numerical rank of a triangle whose columns are already scaled to norms of at most 1.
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

/// r <- the Cholesky factor of g + shift diag(norms)^2. Returns false if that matrix is not
/// positive definite.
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

/// Whether |g - I|_F <= 1/2, which bounds the condition number of g by 3.
template <class Scalar>
bool is_near_identity(const MatrixRef<Scalar>& g) {
  Real<Scalar> sum = 0;
  for_entries(g, [&](Index i, Index j) { sum += squared(g(i, j) - Scalar(i == j ? 1 : 0)); });
  return sum <= Real<Scalar>(0.25);
}

/// A bound on the norm of the rounding error in an n x n Gram matrix scaled to a unit diagonal.
template <class Scalar>
Real<Scalar> gram_noise(Index n) {
  return Real<Scalar>(32 + 8 * n) * eps<Scalar>;
}

}  // namespace skinnyqr::impl
