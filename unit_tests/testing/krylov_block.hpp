// KrylovBlock, a test problem for orthonormalize_against whose answer is known. As in a Krylov
// method, the block X has parts of similar size inside and outside the span of the basis V.
#pragma once

#include "testing/matrix.hpp"

namespace skinnyqr::testing {

/// An entry of the m x m discrete sine transform, whose columns are orthonormal and cheap to make.
inline double sine_entry(Index m, Index i, Index j) {
  const double angle = M_PI * double((i + 1) * (j + 1) % (2 * (m + 1))) / double(m + 1);
  return std::sqrt(2 / double(m + 1)) * std::sin(angle);
}

/// An entry of X. V is the first k sine columns, and X's Q is the sine columns that follow them.
inline double krylov_entry(Index m, Index k, Index i, Index j) {
  const double outside = sine_entry(m, i, k + j) + (j > 0 ? 0.9 * sine_entry(m, i, k + j - 1) : 0);
  if (k == 0) return outside;
  return outside + 1.3 * sine_entry(m, i, k - 1 - j % k) + 0.7 * sine_entry(m, i, 3 * j % k);
}

/// An m x k orthonormal basis v, an m x n block x, and the q that x should become.
template <class S>
struct KrylovBlock {
  Matrix<S> v, x, q;

  KrylovBlock(Index m, Index k, Index n) : v(m, k), x(m, n), q(m, n) {
    v.for_each([&](Index i, Index j) { v(i, j) = Real<S>(sine_entry(m, i, j)); });
    x.for_each([&](Index i, Index j) {
      x(i, j) = Real<S>(krylov_entry(m, k, i, j));
      q(i, j) = Real<S>(sine_entry(m, i, k + j));
    });
  }
};

}  // namespace skinnyqr::testing
