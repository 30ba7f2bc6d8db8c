// The inner loop that TSQR and the Gram kernel share: a block of dot products, held in registers.
#pragma once

#include "kernels/lookahead.hpp"

namespace skinnyqr::impl {

/// Cuts `total` columns into groups of at most Max. The last two share evenly, because a lone
/// column has too few sums to keep the multipliers busy.
template <int Max>
struct Groups {
  int total;
  int count;

  SKINNYQR_INLINE explicit Groups(int columns) : total(columns), count((columns + Max - 1) / Max) {}
  SKINNYQR_INLINE int start(int g) const {
    if (g == count) return total;
    if (g == 0 || g < count - 1) return g * Max;
    return ((g - 1) * Max + total + 1) / 2;
  }
  SKINNYQR_INLINE int size(int g) const { return start(g + 1) - start(g); }
};

/// dots[j][c] += a(:, j)^H b(:, c)
template <class P, int Left, int Right>
SKINNYQR_INLINE void add_block_dots(typename P::Pack (&dots)[Left][Right], const Tile<P>& a,
                                    const Tile<P>& b, Lookahead<P>& lookahead) {
  sweep<Left * Right>(a, lookahead, [&](Level<P> i, int /*chain*/) SKINNYQR_INLINE_LAMBDA {
    typename P::Pack right[Right];
    SKINNYQR_UNROLL
    for (int c = 0; c < Right; ++c) right[c] = in_register(b(i, c));
    SKINNYQR_UNROLL
    for (int j = 0; j < Left; ++j) {
      const typename P::Pack left = in_register(a(i, j));
      SKINNYQR_UNROLL
      for (int c = 0; c < Right; ++c) add_dot(dots[j][c], left, right[c]);
    }
  });
}

}  // namespace skinnyqr::impl
