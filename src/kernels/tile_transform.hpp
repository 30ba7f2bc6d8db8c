// The first half of the fused Gram kernels: Y = (X - V C) / R or Y = X B, on a tile in scratch.
#pragma once

#include "kernels/block_dots.hpp"

namespace skinnyqr::impl {

/// Y starts at the tile's column `offset`: in place of X for a solve, after X for a product.
template <class P>
struct TileTransform {
  using Pack = typename P::Pack;
  static constexpr int height = BlockingOf<P>::solve_rows;
  static constexpr int panel = BlockingOf<P>::panel;
  Tile<P> tile;
  Columns<P> from;  // where a solve reads X
  MatrixRef<const typename P::Scalar> factor;
  int offset;
  int first_known = 0;  // the columns of V before it have been subtracted

  template <int Count>
  struct Scales {
    typename P::Real of[Count];
  };
  /// What turns the sums of Count columns from `first` on into Y.
  template <int Count, bool Solve>
  SKINNYQR_INLINE Scales<Count> scales_of(int first) const {
    Scales<Count> scales;
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) {
      scales.of[c] = Solve ? 1 / P::read_real(factor.data + (offset + first + c) * factor.row_stride + first + c) : -1;
    }
    return scales;
  }

  /// Makes Count columns of Y from `first` on, at `height` levels from i on.
  template <int Count, bool Solve, class X>
  SKINNYQR_INLINE void make_block([[maybe_unused]] const X& x, int first, Level<P> i, const Scales<Count>& scales) const {
    Pack sums[Count][height] = {};
    if constexpr (Solve) {
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) {
        SKINNYQR_UNROLL
        for (int h = 0; h < height; ++h) sums[c][h] = x(i + h, c);
      }
    }
    const Index pitch = factor.row_stride;
    const auto* coefficients = factor.data + first_known * pitch + first;
    const Pack* const end = &tile(i, Solve ? offset + first : offset);
    for (const Pack* known = &tile(i, first_known); known != end;
         known += tile.pitch(), coefficients += pitch) {
      Pack held[height];
      SKINNYQR_UNROLL
      for (int h = 0; h < height; ++h) held[h] = in_register(known[h]);
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) {
        const Pack multiple = P::load(coefficients + c, 0);
        SKINNYQR_UNROLL
        for (int h = 0; h < height; ++h) subtract_product(sums[c][h], held[h], multiple);
      }
    }
    Pack* y = &tile(i, offset + first);
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c, y += tile.pitch(), coefficients += Solve ? pitch : 0) {
      const auto scale = P::fill(scales.of[c]);
      SKINNYQR_UNROLL
      for (int h = 0; h < height; ++h) y[h] = sums[c][h] = sums[c][h] * scale;
      SKINNYQR_UNROLL
      for (int later = c + 1; Solve && later < Count; ++later) {
        const Pack multiple = P::load(coefficients + later, 0);
        SKINNYQR_UNROLL
        for (int h = 0; h < height; ++h) subtract_product(sums[later][h], sums[c][h], multiple);
      }
    }
  }

  /// The same for the levels begin, begin + stride, ...
  template <int Count, bool Solve>
  SKINNYQR_SWEEP void make_columns(int first, int begin, int stride, Lookahead<P>& lookahead) const {
    const TileTransform copy = *this;  // which the compiler need not read again after each store
    const auto x = from.template pick<Count>(offset + first);
    const int known = offset - first_known + (Solve ? first : 0);
    const auto scales = scales_of<Count, Solve>(first);
    const auto fetch = lookahead.template share<Count == 1 ? two_halves : Count>(Count * (known + Count), &tile(0, offset + first));
    for (auto i = Level<P>::at(begin); i < Level<P>::at(copy.tile.depth); i = i + stride) {
      if constexpr (P::vectorized) keep_as_index(i.offset);
      copy.template make_block<Count, Solve>(x, first, i, scales);
      fetch.template beside<height>(i);
    }
  }

  /// Host: the whole panels from `start` on, a few levels at a time, so that those stay in L1.
  template <bool Solve>
  SKINNYQR_SWEEP void make_rows(int start) const {
    const TileTransform copy = *this;
    for (Level<P> i; i < Level<P>::at(copy.tile.depth); i = i + height) {
      for (int first = start; first < copy.factor.cols; first += panel) {
        copy.template make_block<panel, Solve>(copy.from.template pick<panel>(copy.offset + first), first, i, copy.template scales_of<panel, Solve>(first));
      }
    }
  }

  /// One thread transforms its share of the tile. Each lane keeps to its own rows.
  template <bool Solve, class Team>
  SKINNYQR_INLINE void run(const Team& team, int lanes, [[maybe_unused]] bool by_rows, Lookahead<P>& lookahead) const {
    const int n = int(factor.cols);
    for_lanes(team, lanes, [&](int lane) {
      // The narrow block goes first, where a solve has the least to do.
      for (int first = 0, count = (n - 1) % panel + 1; first < n; first += count, count = panel) {
        if constexpr (P::vectorized) {
          if (by_rows && count == panel) return make_rows<Solve>(first);
        }
        with_constant<panel>(count, [&](auto constant) {
          make_columns<decltype(constant)::value, Solve>(first, lane * height, lanes * height, lookahead);
        });
      }
    });
  }
};

/// Count columns of X from `column` on lose Rows columns of V from `row` on, times that block of C.
template <class P, int Rows, int Count>
SKINNYQR_SWEEP void subtract_piece(const TileTransform<P>& t, const Columns<P>& x, int row, int column,
                                   Lookahead<P>& lookahead) {
  typename P::Pack multiples[Rows][Count];
  const auto* block = t.factor.data + row * t.factor.row_stride + column;
  SKINNYQR_UNROLL
  for (int j = 0; j < Rows; ++j) {
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) multiples[j][c] = P::load(block + j * t.factor.row_stride + c, 0);
  }
  subtract_block<P, basis_streams<Count>>(t.tile.from_column(t.offset + column), x.template pick<Count>(t.offset + column),
                    t.from.template pick<Rows>(row), multiples, lookahead);
}

/// Host: X <- X - V C, for a V that lies in its own matrix. A few of its columns at a time make long
/// runs, which memory serves best.
template <class P>
SKINNYQR_INLINE void subtract_basis(TileTransform<P>& t, Lookahead<P>& lookahead) {
  const Columns<P> in_tile(t.tile);
  const Groups<BlockingOf<P>::panel> blocks(int(t.factor.cols));
  for (int b = 0; b < blocks.count; ++b) {
    with_constant<BlockingOf<P>::panel>(blocks.size(b), [&](auto count) {
      constexpr int columns = decltype(count)::value, most = group_for<P, columns>;
      const Groups<most> pieces(t.offset);
      for (int g = 0; g < pieces.count; ++g) {
        with_constant<most>(pieces.size(g), [&](auto rows) {
          subtract_piece<P, decltype(rows)::value, columns>(t, g == 0 ? t.from : in_tile, pieces.start(g), blocks.start(b), lookahead);
        });
      }
    });
  }
  t.from = in_tile;
  t.first_known = t.offset;
}

}  // namespace skinnyqr::impl
