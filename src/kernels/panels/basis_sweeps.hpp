// CPU only: the loops with which HostPanels computes X - V C and V^H Y. Each sweep (a loop down a
// tile's rows) reads a few columns of the basis V, as long contiguous runs that memory delivers
// fastest, and a strip of Y: as many of its columns as the registers allow.
#pragma once

#include "kernels/scratch/gram_sweeps.hpp"
#include "kernels/scratch/tile_transform.hpp"
#include "tuning/panel_shape.hpp"

namespace skinnyqr::impl {

/// The most columns of V in one sweep with Count columns of Y.
template <class P, int Count>
inline constexpr int basis_group = reads_in_place<P>&& Count == 1 ? 8
                                   : Count > BlockingOf<P>::strip ? narrow_group
                                                                  : BlockingOf<P>::group;

/// The columns that such a sweep prefetches: as many as it reads of V. With one column of Y there
/// is so little arithmetic that the CPU runs ahead without prefetches.
template <class P, int Count>
inline constexpr int basis_streams = Count == 1 ? 0 : basis_group<P, Count>;

/// Returns how many of V's k columns the prefetches must be ahead when a tile begins. Each strip of
/// Y reads V `meetings` times: for the update, the products or both. The prefetches are spread
/// evenly over all those walks over V, but the first walk already needs every column.
template <class P>
SKINNYQR_INLINE int prefetch_lead(int k, int n, int meetings) {
  constexpr int for_latency = 12;
  const int strips = is_one_strip<P::complex>(k, n) ? 1 : Groups<BlockingOf<P>::strip>(n).count;
  const int walks = meetings * strips;
  return for_latency + k - k / walks;
}

/// Calls sweep(rows, row) for each group of V's k columns. `row` is the group's first column, and
/// so a row of C or V^H Y. `rows` is its size, as a compile-time constant.
template <class P, int Count, class Sweep>
SKINNYQR_INLINE void for_basis_groups(int k, const Sweep& sweep) {
  constexpr int most = basis_group<P, Count>;
  const Groups<most> groups(k);
  for (int g = 0; g < groups.count; ++g)
    with_constant<most>(groups.size(g), [&](auto rows) { sweep(rows, groups.start(g)); });
}

/// Y <- X - V C for Count columns of X from `column` on, and Rows columns of V from `row` on.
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
  subtract_block<P, basis_streams<P, Count>>(t.tile.from_column(t.offset + column),
                                             x.template pick<Count>(t.offset + column),
                                             t.from.template pick<Rows>(row), multiples, lookahead);
}

/// Y <- X - V C, for a V that is read in place from its matrix. Y goes to the tile.
template <class P>
SKINNYQR_INLINE void subtract_in_place(const TileTransform<P>& t, Lookahead<P>& lookahead) {
  const Columns<P> in_tile(t.tile);
  const int k = t.offset, n = int(t.factor.cols);
  const bool one_strip = is_one_strip<P::complex>(k, n);
  const Groups<BlockingOf<P>::strip> strips(n);
  for (int s = 0; s < (one_strip ? 1 : strips.count); ++s) {
    with_constant<BlockingOf<P>::beside_basis>(one_strip ? n : strips.size(s), [&](auto size) {
      constexpr int count = decltype(size)::value;
      for_basis_groups<P, count>(k, [&](auto rows, int row) {
        subtract_piece<P, decltype(rows)::value, count>(t, row == 0 ? t.from : in_tile, row,
                                                        strips.start(s), lookahead);
      });
    });
  }
}

/// Adds V^H Y, and Y^H Y if asked, for a Y of at most beside_basis columns.
template <class P>
SKINNYQR_INLINE void add_in_one_strip(const GramUpdate<P>& update, int n, const Tile<P>& spare,
                                      Lookahead<P>& lookahead, bool with_gram) {
  with_constant<BlockingOf<P>::beside_basis>(n, [&](auto size) {
    constexpr int count = decltype(size)::value;
    add_strip<P, count, basis_group<P, count>, basis_streams<P, count>>(update, 0, spare, lookahead,
                                                                        with_gram);
  });
}

}  // namespace skinnyqr::impl
