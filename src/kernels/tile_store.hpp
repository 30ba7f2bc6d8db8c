// Writes a tile back to a tall matrix, for the calls that form Q.
#pragma once

#include "kernels/tile.hpp"

namespace skinnyqr::impl {

/// Host: writes whole slabs.
template <class P>
SKINNYQR_SWEEP void store_slabs(const Tile<P> tile, Index first_row, int slabs,
                                const MatrixRef<typename P::Scalar> block) {
  constexpr int slab_depth = Tile<P>::slab_depth;
  const auto copy = [&](Index row_stride) SKINNYQR_INLINE_LAMBDA {
    for (int slab = 0; slab < slabs; ++slab) {
      auto* to = block.data + (first_row + Index(slab) * slab_depth * P::width) * row_stride;
      const auto* from = tile.data + Index(slab) * tile.slab_pitch;
      for (Index c = 0; c < block.cols; ++c, to += block.col_stride, from += slab_depth) {
        for (Index k = 0; k < slab_depth; ++k)
          P::store(to + k * P::width * row_stride, row_stride, from[k]);
      }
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
  sync_team<P>(team);  // every thread has transformed its share
  int done = 0;
  if constexpr (P::vectorized) {
    const int slabs = rows / (P::width * host_slab_depth);
    store_slabs<P>(tile, first_row, slabs, block);
    done = slabs * host_slab_depth * P::width;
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
