// The inner loop that TSQR and the Gram kernel share: a block of dot products, held in registers.
#pragma once

#include "kernels/unread.hpp"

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

/// dots[j][c] += tile(:, left + j)^H tile(:, right + c). Only the right columns may be unread.
template <class P, int Left, int Right>
SKINNYQR_INLINE void add_block_dots(typename P::Pack (&dots)[Left][Right], const Tile<P>& tile,
                                    const Unread<P>& unread, int left, int right,
                                    Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  const Tile<P> a = tile.from_column(left);
  const auto add = [&](Level<P> i, int /*chain*/, const Pack* b) SKINNYQR_INLINE_LAMBDA {
    SKINNYQR_UNROLL
    for (int j = 0; j < Left; ++j) {
      const Pack factor = in_register(a(i, j));
      SKINNYQR_UNROLL
      for (int c = 0; c < Right; ++c) add_dot(dots[j][c], factor, b[c]);
    }
  };
  sweep_columns<Left * Right, Right>(tile, unread, right, lookahead, add);
}

}  // namespace skinnyqr::impl
