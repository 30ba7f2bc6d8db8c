// The SVD of a small factor under Options::quick_svd, for tasks/spectrum.hpp. All errors are
// relative to the largest singular value, because it skips the Jacobi sweeps with which
// dense/graded_svd.hpp keeps the small ones accurate.
#pragma once

#include "dense/scaled_factor.hpp"

namespace skinnyqr::impl {

/// a = u diag(sigma) v^H, all n x n, with sigma descending. Entries of sigma may overflow to Inf.
template <class Scalar>
void quick_svd(Arena& arena, const ScaledFactor<Scalar>& a, Real<Scalar>* sigma,
               const MatrixRef<Scalar>& u, const MatrixRef<Scalar>& v) {
  const Arena::Scope scope(arena);
  const Index n = a.r.cols;
  int exponent = ScaledFactor<Scalar>::no_exponent;
  for (Index j = 0; j < n; ++j) exponent = std::max(exponent, a.natural_exponent(j));
  if (exponent == ScaledFactor<Scalar>::no_exponent) exponent = 0;
  const auto r = a.copy(arena);
  r.set_exponents(exponent);
  const auto vh = arena.zeros<Scalar>(n, n);
  Lapack<Scalar>::svd(arena, r.r, sigma, u, vh);
  for_entries(v, [&](Index i, Index j) { v(i, j) = conj_of(vh(j, i)); });
  for (Index j = 0; j < n; ++j) sigma[j] = times_power_of_two(sigma[j], exponent);
}

}  // namespace skinnyqr::impl
