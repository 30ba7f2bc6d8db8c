// The default SVD of a small factor, for tasks/spectrum.hpp and dense/ridge_misfit.hpp. Each
// singular value is accurate relative to itself, however the columns are scaled. The method is
// Drmač and Veselić's: a pivoted QR, and then one-sided Jacobi on the rows. LAPACK's gejsv does the
// same, but gives up a quarter of the exponent range.
#pragma once

#include "dense/scaled_factor.hpp"

namespace skinnyqr::impl {

/// The common exponent that keeps all of a's stored columns farthest from overflow and underflow.
template <class Scalar>
int central_exponent(const ScaledFactor<Scalar>& a) {
  constexpr int none = ScaledFactor<Scalar>::no_exponent;
  int top = none, bottom = -none;
  for (Index j = 0; j < a.r.cols; ++j) {
    const int exponent = a.natural_exponent(j);
    top = std::max(top, exponent);
    if (exponent != none) bottom = std::min(bottom, exponent);
  }
  const int headroom = 4 + std::ilogb(double(a.r.cols));
  return top == none ? 0
                     : std::max((top + bottom) / 2,
                                top + headroom - std::numeric_limits<Real<Scalar>>::max_exponent);
}

/// a = u diag(sigma) v^H, all n x n, with sigma descending. Entries of sigma may overflow to Inf.
template <class Scalar>
void graded_svd(Arena& arena, const ScaledFactor<Scalar>& a, Real<Scalar>* sigma,
                const MatrixRef<Scalar>& u, const MatrixRef<Scalar>& v) {
  using RealType = Real<Scalar>;
  const Arena::Scope scope(arena);
  const Index n = a.r.cols;
  const auto r = a.copy(arena);
  const int exponent = central_exponent(a);
  r.set_exponents(exponent);
  int* order = arena.take<int>(n);
  Lapack<Scalar>::pivoted_qr(arena, r.r, u, order);

  Index rank = 0;
  while (rank < n && std::abs(r.r(rank, rank)) > RealType(n) * std::numeric_limits<RealType>::min())
    ++rank;
  const auto rows = arena.zeros<Scalar>(n, n);
  for_entries(rows.columns(0, rank), [&](Index i, Index j) { rows(i, j) = conj_of(r.r(j, i)); });
  std::fill_n(sigma, n, RealType(0));
  if (rank > 0) {
    const auto rotations = r.r.block(0, 0, rank, rank);
    int shift = 0;
    const RealType scale = std::frexp(
        Lapack<Scalar>::jacobi_svd(arena, rows.columns(0, rank), sigma, rotations), &shift);
    for (Index j = 0; j < rank; ++j)
      sigma[j] = times_power_of_two(sigma[j] * scale, exponent + shift);
    Lapack<Scalar>::multiply(Op::plain, copy_of(arena, u.columns(0, rank)), Op::plain, rotations,
                             u.columns(0, rank));
  }
  for_entries(rows, [&](Index i, Index j) { v(order[i], j) = rows(i, j); });

  if (rank == n) return;
  // The right vectors of the zero singular values can be any orthonormal completion of v.
  assign(rows, v);
  Lapack<Scalar>::pivoted_qr(arena, rows, r.r, order);
  assign(v.columns(rank, n - rank), r.r.columns(rank, n - rank));
}

}  // namespace skinnyqr::impl
