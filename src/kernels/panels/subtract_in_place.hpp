// Host: X - V C, for a V that is read where it lies.
#pragma once

#include "kernels/scratch/tile_transform.hpp"

namespace skinnyqr::impl {

/// Count columns of X from `column` on lose Rows columns of V from `row` on, times that block of C.
template <class P, int Rows, int Count>
SKINNYQR_SWEEP void subtract_piece(const TileTransform<P>& t, const Columns<P>& x, int row,
                                   int column, Lookahead<P>& lookahead) {
  typename P::Pack multiples[Rows][Count];
  const auto* block = t.factor.data + row * t.factor.row_stride + column;
  SKINNYQR_UNROLL
  for (int j = 0; j < Rows; ++j) {
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c)
      multiples[j][c] = P::load(block + j * t.factor.row_stride + c, 0);
  }
  subtract_block<P, basis_streams<Count>>(t.tile.from_column(t.offset + column),
                                          x.template pick<Count>(t.offset + column),
                                          t.from.template pick<Rows>(row), multiples, lookahead);
}

/// A few of V's columns at a time make long runs, which memory serves best.
template <class P>
SKINNYQR_INLINE void subtract_in_place(TileTransform<P>& t, Lookahead<P>& lookahead) {
  const Columns<P> in_tile(t.tile);
  const Groups<BlockingOf<P>::panel> blocks(int(t.factor.cols));
  for (int b = 0; b < blocks.count; ++b) {
    with_constant<BlockingOf<P>::panel>(blocks.size(b), [&](auto count) {
      constexpr int columns = decltype(count)::value, most = group_for<P, columns>;
      const Groups<most> pieces(t.offset);
      for (int g = 0; g < pieces.count; ++g) {
        with_constant<most>(pieces.size(g), [&](auto rows) {
          subtract_piece<P, decltype(rows)::value, columns>(
              t, g == 0 ? t.from : in_tile, pieces.start(g), blocks.start(b), lookahead);
        });
      }
    });
  }
  t.from = in_tile;
  t.first_known = t.offset;
}

}  // namespace skinnyqr::impl
