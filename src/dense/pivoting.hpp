// Column pivoting on the small factor R. Since X = Q R, the columns of R have the same linear
// dependences as those of X. Used for `factor_pivoted`, a pivoted Q and basic least-squares
// solutions.
#pragma once

#include <numeric>

#include "dense/graded_svd.hpp"
#include "dense/row_space.hpp"

namespace skinnyqr::impl {

/// Sets `order` to `rank` independent columns of `scaled` and then the others, each group
/// ascending. The method is Golub, Klema and Stewart's pivoted QR of the leading right singular
/// vectors. A pivoted QR of the columns themselves fails on Kahan's matrix.
template <class Scalar>
void choose_among_scaled_columns(Arena& arena, const MatrixRef<Scalar>& scaled, int rank,
                                 int* order) {
  using RealType = Real<Scalar>;
  const Arena::Scope scope(arena);
  const auto candidates = nonzero_columns(arena, scaled, order);
  const Index n = candidates.cols;
  if (rank > 0 && rank < n) {
    const auto basis = arena.zeros<Scalar>(n, rank), leading = arena.zeros<Scalar>(rank, n);
    row_space(arena, candidates, basis);
    // A weight that falls slightly with j breaks ties in favour of the earlier column.
    for_entries(leading, [&](Index i, Index j) {
      leading(i, j) = conj_of(basis(j, i)) * (1 - RealType(j) / RealType(8 * n));
    });
    int* const places = arena.take<int>(n);
    Lapack<Scalar>::pivoted_qr(arena, leading, {}, places);
    for (Index j = 0; j < n; ++j) places[j] = order[places[j]];
    std::copy_n(places, n, order);
  }
  std::sort(order, order + rank);
  std::sort(order + rank, order + scaled.cols);
}

/// choose_among_scaled_columns on r with unit columns, so that the columns' units do not matter.
template <class Scalar>
void choose_independent_columns(Arena& arena, const MatrixRef<Scalar>& r, int rank, int* order) {
  const Arena::Scope scope(arena);
  choose_among_scaled_columns(arena, with_unit_columns(arena, r, arena.take<Real<Scalar>>(r.cols)),
                              rank, order);
}

/// Returns a copy whose column j is column order[j] of a, for j < count.
template <class Scalar>
ScaledFactor<Scalar> picked_columns(Arena& arena, const ScaledFactor<Scalar>& a, const int* order,
                                    Index count) {
  const ScaledFactor<Scalar> picked{arena.zeros<Scalar>(a.r.rows, count), arena.take<int>(count)};
  for (Index j = 0; j < count; ++j) {
    assign(picked.r.columns(j, 1), a.r.columns(order[j], 1));
    picked.exponents[j] = a.exponents[order[j]];
  }
  return picked;
}

/// Sorts the first `count` entries of `order` as geqp3 would: each column is the farthest, in the
/// user's units, from the span of those before it.
template <class Scalar>
void sort_like_geqp3(Arena& arena, const ScaledFactor<Scalar>& a, int* order, Index count) {
  if (count < 2) return;
  const Arena::Scope scope(arena);
  const auto picked = picked_columns(arena, a, order, count);
  picked.set_exponents(central_exponent(picked));
  int* places = arena.take<int>(count);
  Lapack<Scalar>::pivoted_qr(arena, picked.r, {}, places);
  for (Index j = 0; j < count; ++j) places[j] = order[places[j]];
  std::copy_n(places, count, order);
}

/// Computes R P = Q1 R1, where column j of R P is column order[j] of R. On entry `order` starts
/// with `rank` independent columns, which are first sorted by sort_like_geqp3. Then r <- R1, and
/// q_adjoint <- Q1^H unless it is empty.
template <class Scalar>
void factor_in_order(Arena& arena, const ScaledFactor<Scalar>& r, int rank, int* order,
                     const MatrixRef<Scalar>& q_adjoint = {}) {
  const Arena::Scope scope(arena);
  const Index n = r.r.cols;
  r.normalize();
  sort_like_geqp3(arena, r, order, rank);

  const auto picked = picked_columns(arena, r, order, n);
  const auto both = arena.zeros<Scalar>(n, n + q_adjoint.cols);
  assign(both.columns(0, n), picked.r);
  set_identity(both.columns(n, q_adjoint.cols));
  Lapack<Scalar>::triangularize(arena, both);
  r.take_from({both.columns(0, n), picked.exponents});
  assign(q_adjoint, both.columns(n, q_adjoint.cols));
}

/// Chooses `rank` independent columns of `candidates`, and then calls factor_in_order on r.
/// `candidates` is r itself, or a copy with zeros in the columns that are known to be dependent.
template <class Scalar>
void pivot(Arena& arena, const ScaledFactor<Scalar>& r, const ScaledFactor<Scalar>& candidates,
           int rank, int* order) {
  candidates.normalize();
  choose_independent_columns(arena, candidates.r, rank, order);
  factor_in_order(arena, r, rank, order);
}

}  // namespace skinnyqr::impl
