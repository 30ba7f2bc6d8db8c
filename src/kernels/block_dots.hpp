// The inner loops that TSQR and the Gram kernel share: a block of dot products, and a block of
// updates, each held in registers.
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

/// dots[j][c] += a(i, j)^H b[c]
template <class P, int Left, int Right>
SKINNYQR_INLINE void add_level_dots(typename P::Pack (&dots)[Left][Right], const Tile<P>& a,
                                    const Level<P>& i, const typename P::Pack* b) {
  SKINNYQR_UNROLL
  for (int j = 0; j < Left; ++j) {
    const typename P::Pack factor = in_register(a(i, j));
    SKINNYQR_UNROLL
    for (int c = 0; c < Right; ++c) add_dot(dots[j][c], factor, b[c]);
  }
}

/// dots[j][c] += tile(:, left + j)^H tile(:, right + c). Only the right columns may be unread.
template <class P, int Left, int Right>
SKINNYQR_INLINE void add_block_dots(typename P::Pack (&dots)[Left][Right], const Tile<P>& tile,
                                    const Unread<P>& unread, int left, int right,
                                    Lookahead<P>& lookahead) {
  const Tile<P> a = tile.from_column(left);
  const auto add = [&](Level<P> i, int /*chain*/, const typename P::Pack* b)
                       SKINNYQR_INLINE_LAMBDA { add_level_dots<P>(dots, a, i, b); };
  sweep_columns<Left * Right, Right>(tile, unread, right, lookahead, add);
}

/// x(:, c) -= w(:, j) multiples[j][c], for all j and c.
template <class P, int Rows, int Count, class Columns>
SKINNYQR_INLINE void subtract_block(const Tile<P>& x, const Columns& w,
                                    const typename P::Pack (&multiples)[Rows][Count],
                                    Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  sweep<Rows * Count>(x, lookahead, [&](Level<P> i, int /*chain*/) SKINNYQR_INLINE_LAMBDA {
    Pack row[Count];
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) row[c] = x(i, c);
    SKINNYQR_UNROLL
    for (int j = 0; j < Rows; ++j) {
      const Pack direction = in_register(w(i, j));
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) subtract_product(row[c], direction, multiples[j][c]);
    }
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) x(i, c) = row[c];
  });
}

}  // namespace skinnyqr::impl
