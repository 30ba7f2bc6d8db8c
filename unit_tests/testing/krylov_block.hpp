// An orthonormal basis and a block that lies as much in it as outside it, with a known Q.
#pragma once

#include "testing/matrix.hpp"

namespace skinnyqr::testing {

/// The columns of the discrete sine transform are orthonormal, and cost little to make.
inline double sine_entry(Index m, Index i, Index j) {
  const double angle = M_PI * double((i + 1) * (j + 1) % (2 * (m + 1))) / double(m + 1);
  return std::sqrt(2 / double(m + 1)) * std::sin(angle);
}

/// Of a block whose Q is the sine columns from k on, beside the first k for a basis.
inline double krylov_entry(Index m, Index k, Index i, Index j) {
  const double outside = sine_entry(m, i, k + j) + (j > 0 ? 0.9 * sine_entry(m, i, k + j - 1) : 0);
  if (k == 0) return outside;
  return outside + 1.3 * sine_entry(m, i, k - 1 - j % k) + 0.7 * sine_entry(m, i, 3 * j % k);
}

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
