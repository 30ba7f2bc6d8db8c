// Writes a tile in scratch to a tall matrix of any layout, on CPUs and GPUs. The Gram and
// rectangular kernels call store_tile when they store Y, as in forming Q.
#pragma once

#include "kernels/tile.hpp"

namespace skinnyqr::impl {

/// CPU: writes the first `depth` packs of each column.
template <class P>
SKINNYQR_SWEEP void store_packs(const Tile<P> tile, Index first_row, int depth,
                                const MatrixRef<typename P::Scalar> block) {
  const auto copy = [&](Index row_stride) SKINNYQR_INLINE_LAMBDA {
    for (int c = 0; c < block.cols; ++c) {
      auto* to = block.data + first_row * row_stride + c * block.col_stride;
      for (int i = 0; i < depth; ++i)
        P::store(to + Index(i) * P::width * row_stride, row_stride, tile(i, c));
    }
  };
  if (block.row_stride == 1) {
    copy(1);
  } else {
    copy(block.row_stride);
  }
}

/// The whole team writes the tile's first `rows` rows into the block, in memory order.
template <class P, class Team>
SKINNYQR_INLINE void store_tile(const Team& team, const TileShape& shape, const Tile<P>& tile,
                                Index first_row, int rows,
                                const MatrixRef<typename P::Scalar>& block) {
  sync_team<P>(team);  // every thread has transformed its rows
  int done = 0;
  if constexpr (P::on_host) {
    store_packs<P>(tile, first_row, rows / P::width, block);
    done = rows / P::width * P::width;
  }
  const bool by_column = block.row_stride <= block.col_stride;
  const int inner = by_column ? rows - done : int(block.cols);
  const int outer = by_column ? int(block.cols) : rows - done;
  for_team_entries<P>(team, shape, inner, outer, [&](int i, int j) {
    const int row = done + (by_column ? i : j);
    const int column = by_column ? j : i;
    P::write(block.data + (first_row + row) * block.row_stride + column * block.col_stride,
             tile.get(row, column));
  });
}

}  // namespace skinnyqr::impl
