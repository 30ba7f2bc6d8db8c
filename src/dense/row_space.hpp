// An orthonormal basis for the span of a small matrix's leading right singular vectors. Pivoting
// and rank-deficient least squares start from it.
#pragma once

#include <optional>

#include "dense/conditioning.hpp"

namespace skinnyqr::impl {

/// The smallest singular value that is kept, and the largest that is dropped.
template <class T>
struct Gap {
  T above, below;
};

/// row_space by Stewart's QLP: a pivoted QR of a, and then a pivoted QR of the adjoint of its
/// leading rows. The error in the span is about (below / above)^2, so this returns nothing unless
/// that is below eps.
template <class Scalar>
std::optional<Gap<Real<Scalar>>> row_space_by_qlp(Arena& arena, const MatrixRef<Scalar>& a,
                                                  const MatrixRef<Scalar>& basis) {
  const Arena::Scope scope(arena);
  const Index n = a.cols, rank = basis.cols;
  const auto r = copy_of(arena, a), rows = arena.zeros<Scalar>(n, rank);
  int* const order = arena.take<int>(n);
  Lapack<Scalar>::pivoted_qr(arena, r, {}, order);
  for_entries(rows, [&](Index j, Index i) { rows(order[j], i) = conj_of(r(i, j)); });
  Lapack<Scalar>::pivoted_qr(arena, rows, basis, order);
  const Gap<Real<Scalar>> gap{singular_values(arena, rows.block(0, 0, rank, rank))[rank - 1],
                              singular_values(arena, r.block(rank, rank, n - rank, n - rank))[0]};
  if (gap.below < std::sqrt(eps<Scalar>) * gap.above) return gap;
  return {};
}

/// basis <- orthonormal columns that span the first basis.cols right singular vectors of a.
/// Requires 0 < basis.cols < a.cols <= a.rows. Returns the singular values on either side of the
/// cut.
template <class Scalar>
Gap<Real<Scalar>> row_space(Arena& arena, const MatrixRef<Scalar>& a,
                            const MatrixRef<Scalar>& basis) {
  // The SVD of a narrow matrix costs little, and at nearly full rank QLP saves nothing.
  constexpr Index widest_by_svd = 64;
  const Index n = a.cols, rank = basis.cols;
  if (n > widest_by_svd && 4 * rank <= 3 * n) {
    if (const auto gap = row_space_by_qlp(arena, a, basis)) return *gap;
  }
  const Arena::Scope scope(arena);
  auto* const sigma = arena.take<Real<Scalar>>(n);
  const auto vh = arena.zeros<Scalar>(n, n);
  Lapack<Scalar>::svd(arena, copy_of(arena, a), sigma, {}, vh);
  for_entries(basis, [&](Index j, Index i) { basis(j, i) = conj_of(vh(i, j)); });
  return {sigma[rank - 1], sigma[rank]};
}

}  // namespace skinnyqr::impl
