// The first half of the fused Gram kernels: Y = (X - V C) / R or Y = X B, on a tile in scratch.
#pragma once

#include "kernels/unread.hpp"

namespace skinnyqr::impl {

/// Makes Count columns of Y, from its column `first` on, for the slabs begin, begin + stride, ...
/// Y starts at the tile's column `offset`: in place of X for a solve, after X for a product.
template <class P, int Count, bool Solve>
SKINNYQR_SWEEP void transform_columns(const Tile<P> tile, const Unread<P> unread,
                                      const MatrixRef<const typename P::Scalar>& factor, int offset,
                                      int first, int begin, int stride, Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  constexpr int slab_depth = Tile<P>::slab_depth;
  constexpr int height = BlockingOf<P>::solve_rows;
  const int known = Solve ? offset + first : offset;
  const Index pitch = factor.row_stride;
  const auto* coefficients = factor.data + first;
  const auto* diagonal_block = coefficients + known * pitch;

  Pack triangle[Count][Count] = {};
  typename P::RealPack scales[Count];
  SKINNYQR_UNROLL
  for (int c = 0; c < Count; ++c) {
    scales[c] = P::fill(Solve ? 1 / real_part(P::read(diagonal_block + c * pitch + c)) : -1);
    SKINNYQR_UNROLL
    for (int later = c + 1; Solve && later < Count; ++later) {
      triangle[c][later] = P::load(diagonal_block + c * pitch + later, 0);
    }
  }

  const typename P::Scalar* starts[Count] = {};
  for (int c = 0; Solve && unread && c < Count; ++c) starts[c] = unread.column(offset + first + c);

  for (int slab = begin; slab * slab_depth < tile.depth; slab += stride) {
    lookahead.advance(slab_depth * Count * (known + Count));
    Pack* const slab_start = tile.data + slab * tile.slab_pitch;
    for (Pack* rows = slab_start; rows != slab_start + slab_depth; rows += height) {
      Pack* const y = rows + tile.column_offset(offset + first);
      Pack sums[Count][height];
      const auto start_from = [&](const auto& entry) SKINNYQR_INLINE_LAMBDA {
        SKINNYQR_UNROLL
        for (int c = 0; c < Count; ++c) {
          SKINNYQR_UNROLL
          for (int h = 0; h < height; ++h) sums[c][h] = entry(h, c);
        }
      };
      if (Solve && unread) {
        const Index level = slab * slab_depth + (rows - slab_start);
        start_from([&](int h, int c) { return P::load(starts[c] + (level + h) * P::width, 1); });
      } else {
        start_from([&](int h, int c) { return Solve ? y[tile.column_offset(c) + h] : Pack{}; });
      }
      const auto* coefficient = coefficients;
      for (const Pack* column = rows; column != rows + tile.column_offset(known);
           column += tile.column_offset(1), coefficient += pitch) {
        Pack x[height];
        SKINNYQR_UNROLL
        for (int h = 0; h < height; ++h) x[h] = in_register(column[h]);
        SKINNYQR_UNROLL
        for (int c = 0; c < Count; ++c) {
          const Pack multiple = P::load(coefficient + c, 0);
          SKINNYQR_UNROLL
          for (int h = 0; h < height; ++h) subtract_product(sums[c][h], x[h], multiple);
        }
      }
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) {
        SKINNYQR_UNROLL
        for (int h = 0; h < height; ++h) {
          const Pack solved = sums[c][h] * scales[c];
          y[tile.column_offset(c) + h] = solved;
          SKINNYQR_UNROLL
          for (int later = c + 1; Solve && later < Count; ++later) {
            subtract_product(sums[later][h], solved, triangle[c][later]);
          }
        }
      }
    }
  }
}

/// One thread transforms its share of the tile. Each lane keeps to its own rows.
template <class P, class Team>
SKINNYQR_INLINE void transform_tile(const Team& team, int lanes, const Tile<P>& tile,
                                    const Unread<P>& unread,
                                    const MatrixRef<const typename P::Scalar>& factor, bool solve,
                                    int offset, Lookahead<P>& lookahead) {
  constexpr int panel = BlockingOf<P>::panel;
  const int n = int(factor.cols);
  for_lanes(team, lanes, [&](int lane) {
    // The narrow block goes first, where a solve has the least to do.
    for (int first = 0, count = (n - 1) % panel + 1; first < n; first += count, count = panel) {
      with_constant<panel>(count, [&](auto constant) {
        constexpr int columns = decltype(constant)::value;
        if (solve) {
          transform_columns<P, columns, true>(tile, unread, factor, offset, first, lane, lanes,
                                              lookahead);
        } else {
          transform_columns<P, columns, false>(tile, unread, factor, offset, first, lane, lanes,
                                               lookahead);
        }
      });
    }
  });
}

}  // namespace skinnyqr::impl
