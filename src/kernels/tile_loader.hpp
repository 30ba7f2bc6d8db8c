// The one place that knows layouts, [A B], row weights, column scales, samples and noise.
#pragma once

#include "kernels/unread.hpp"

namespace skinnyqr::impl {

/// Steele, Lea and Flood's SplitMix64 finalizer.
SKINNYQR_INLINE std::uint64_t scramble(std::uint64_t x) {
  x = (x + 0x9e3779b97f4a7c15U) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

template <class Scalar>
SKINNYQR_INLINE Index source_row(const Operand<Scalar>& operand, Index row) {
  if (operand.sample_stretch == 0) return row;
  const Index run = row / sample_run;
  const auto choices = std::uint64_t(smaller<Index>(operand.sample_stretch - sample_run, 1 << 30));
  const auto offset = Index((scramble(run) >> 32U) * choices >> 32U);
  return run * operand.sample_stretch + offset + row % sample_run;
}

/// Host: copies whole slabs of a real, row-major block, a square of packs at a time. The last
/// square of a row may overlap the one before.
template <class P>
SKINNYQR_SWEEP void transpose_slabs(const MatrixRef<const typename P::Scalar> block,
                                    Index first_row, int slabs, const Tile<P> tile,
                                    Lookahead<P>& lookahead) {
  const int columns = int(block.cols);
  for (int i = 0; i < slabs * host_slab_depth; ++i) {
    lookahead.advance(4 * columns);
    const auto* rows = block.data + (first_row + Index(i) * P::width) * block.row_stride;
    const Level<P> level = tile.level(i);
    for (int next = 0; next < columns; next += P::width) {
      const int first = smaller(next, columns - P::width);
      typename P::Pack square[P::width];
      SKINNYQR_UNROLL
      for (int e = 0; e < P::width; ++e)
        square[e] = in_register(P::load(rows + e * block.row_stride + first, 1));
      transpose(square);
      auto* to = &tile(level, first);
      SKINNYQR_UNROLL
      for (int c = 0; c < P::width; ++c) to[tile.column_offset(c)] = square[c];
    }
  }
}

/// Host: copies whole slabs, a piece of each column in turn.
template <class P>
SKINNYQR_SWEEP void load_slabs(const MatrixRef<const typename P::Scalar>& block, Index first_row,
                               int slabs, const Tile<P>& tile, Lookahead<P>& lookahead) {
  constexpr int slab_depth = Tile<P>::slab_depth;
  const Index columns = block.cols;
  const Index col_stride = block.col_stride;
  if constexpr (!P::complex) {
    if (col_stride == 1 && columns >= P::width) {
      return transpose_slabs<P>(block, first_row, slabs, tile, lookahead);
    }
  }
  const auto copy = [&](Index row_stride) SKINNYQR_INLINE_LAMBDA {
    for (int slab = 0; slab < slabs; ++slab) {
      lookahead.advance(2 * slab_depth * int(columns));
      const auto* from =
          block.data + (first_row + Index(slab) * slab_depth * P::width) * row_stride;
      auto* to = tile.data + Index(slab) * tile.slab_pitch;
      for (Index c = 0; c < columns; ++c, from += col_stride, to += slab_depth) {
        SKINNYQR_UNROLL
        for (Index k = 0; k < slab_depth; ++k)
          to[k] = P::load(from + k * P::width * row_stride, row_stride);
      }
    }
  };
  if (block.row_stride == 1) {
    copy(1);
  } else {
    copy(block.row_stride);
  }
}

/// Host: copies rows begin to end of the tile, by whole packs and then a row at a time.
template <class P>
SKINNYQR_INLINE void load_rows(const Operand<typename P::Scalar>& operand,
                               const MatrixRef<const typename P::Scalar> block, Index first_row,
                               int begin, int end, const Tile<P>& tile) {
  if (block.cols == 0) return;
  int row = begin;
  for (; operand.sample_stretch == 0 && row + P::width <= end; row += P::width) {
    const auto* from = block.data + (first_row + row) * block.row_stride;
    for (int c = 0; c < block.cols; ++c)
      tile.pack_of(row, c) = P::load(from + c * block.col_stride, block.row_stride);
  }
  for (; row < end; ++row) {
    const auto* from = block.data + source_row(operand, first_row + row) * block.row_stride;
    for (int c = 0; c < block.cols; ++c) tile.set(row, c, P::read(from + c * block.col_stride));
  }
}

/// GPU: copies the tile's rows entry by entry, in memory order. A lane issues a batch of loads
/// before it waits for the first.
template <class P, class Team>
SKINNYQR_INLINE void load_entries(const Team& team, const TileShape& shape,
                                  const Operand<typename P::Scalar>& operand,
                                  const MatrixRef<const typename P::Scalar>& block, Index first_row,
                                  int row_count, const Tile<P>& tile) {
  constexpr int batch = 8;
  const bool by_column = block.row_stride <= block.col_stride;
  const int inner = by_column ? row_count : int(block.cols);
  const int outer = by_column ? int(block.cols) : row_count;
  if (inner == 0) return;
  const int team_lanes = shape.threads * shape.lanes;
  const int inner_step = team_lanes % inner;
  const int outer_step = team_lanes / inner;
  for_lanes(team, shape.lanes, [&](int lane) {
    const int start = team.team_rank() * shape.lanes + lane;
    int i = start % inner;
    int j = start / inner;
    while (j < outer) {
      typename P::Entry values[batch] = {};
      int rows[batch];
      int columns[batch];
      SKINNYQR_UNROLL
      for (int k = 0; k < batch; ++k) {
        const int row = by_column ? i : j;
        const int column = by_column ? j : i;
        rows[k] = row;
        columns[k] = j < outer ? column : -1;
        if (j < outer) {
          const auto* from = block.data + source_row(operand, first_row + row) * block.row_stride +
                             column * block.col_stride;
          observe_load(team, from, sizeof(*from));
          values[k] = P::read(from);
        }
        i += inner_step;
        j += outer_step + (i >= inner ? 1 : 0);
        i -= i >= inner ? inner : 0;
      }
      SKINNYQR_UNROLL
      for (int k = 0; k < batch; ++k) {
        if (columns[k] >= 0) tile.set(rows[k], columns[k], values[k]);
      }
    }
  });
}

template <class P, class Team>
SKINNYQR_INLINE void fill_with_noise(const Team& team, const TileShape& shape,
                                     const Operand<typename P::Scalar>& operand, Index first_row,
                                     int rows, const Tile<P>& tile) {
  using Real = typename P::Real;
  for_team_entries<P>(team, shape, rows, int(operand.left.cols), [&](int row, int column) {
    const std::uint64_t bits = scramble(scramble(operand.noise_seed + column) + first_row + row);
    const Real noise = Real(std::int32_t(bits >> 32U)) * Real(0x1p-31);
    tile.set(row, column, GpuPacks<typename P::Scalar>::from_real(noise));
  });
}

/// The square roots of the weights at level i of one thread's share of the tile.
template <class P, class Team>
SKINNYQR_INLINE typename P::RealPack weight_roots(const Team& team,
                                                  const Operand<typename P::Scalar>& operand,
                                                  Index first_row, int rows, int i) {
  typename P::Real weights[P::width];
  for (int e = 0; e < P::width; ++e) {
    const int row = (i * team.team_size() + team.team_rank()) * P::width + e;
    const Index at = source_row(operand, first_row + row) * operand.weights.row_stride;
    weights[e] = row < rows ? operand.weights.data[at] : 0;
  }
  return square_root(P::gather(weights, 1));
}

/// Works on one thread's share of the tile. The scales go first, since a weighted entry may be out
/// of range. A row of weight zero becomes zero, whatever it holds.
template <class P, class Team>
SKINNYQR_INLINE void scale_and_weigh(const Team& team, const Operand<typename P::Scalar>& operand,
                                     Index first_row, int rows, const Tile<P>& own) {
  const int left = int(operand.left.cols);
  const int columns = left + int(operand.right.cols);
  if (operand.right_scales != nullptr) {
    for_lanes(team, columns, [&](int c) {
      if (c < left && operand.left_scales == nullptr) return;
      const auto scale =
          P::fill(c < left ? operand.left_scales[c] : operand.right_scales[c - left]);
      for (int i = 0; i < own.depth; ++i) own(i, c) = own(i, c) * scale * scale;
    });
  }
  if (operand.weights.data != nullptr) {
    for_lanes(team, own.depth, [&](int i) {
      const auto root = weight_roots<P>(team, operand, first_row, rows, i);
      for (int c = 0; c < columns; ++c) own(i, c) = zero_with(root, own(i, c) * root);
    });
  }
}

/// Loads what load_slabs did not, from row `done` on, and pads the tile with zeros.
template <class P, class Team>
SKINNYQR_SWEEP void load_remainder(const Team& team, const Launch<typename P::Scalar>& launch,
                                   Index first_row, [[maybe_unused]] int done, int rows,
                                   const Tile<P> tile) {
  const auto& operand = launch.operand;
  const TileShape& shape = launch.shape;
  const int left = int(operand.left.cols);
  const bool noise = operand.noise_seed != 0;
  const int columns = left + int(operand.right.cols);
  if constexpr (P::vectorized) {
    for (int i = rows / P::width; i < tile.depth; ++i) {
      for (int c = 0; c < columns; ++c) tile(i, c) = typename P::Pack{};
    }
  }
  if (noise) fill_with_noise<P>(team, shape, operand, first_row, rows, tile);
  for (int side = noise ? 1 : 0; side < 2; ++side) {
    const auto& block = side == 0 ? operand.left : operand.right;
    const Tile<P> part = tile.from_column(side == 0 ? 0 : left);
    if constexpr (P::vectorized) {
      load_rows<P>(operand, block, first_row, done, rows, part);
    } else {
      load_entries<P>(team, shape, operand, block, first_row, rows, part);
    }
  }
  if constexpr (!P::vectorized) {
    const int padding = tile.depth * shape.threads * P::width - rows;
    for_team_entries<P>(team, shape, padding, columns, [&](int k, int column) {
      tile.set(rows + k, column, typename P::Entry{});
    });
  }
}

/// What the host's loader may leave out of a whole tile.
enum class Leave {
  nothing,
  plain_rows,  // for a kernel that can copy each column in its first sweep
  basis        // the left block, which the kernel reads in place
};

/// The whole team fills the tile with `rows` rows from first_row on, as they lie in memory.
template <class P, class Team>
SKINNYQR_INLINE Unread<P> copy_tile(const Team& team, const Launch<typename P::Scalar>& launch,
                                    Index first_row, int rows, const Tile<P>& tile,
                                    Lookahead<P>& lookahead, Leave leave = Leave::nothing) {
  const auto& operand = launch.operand;
  sync_team<P>(team);  // every thread has finished with the last tile
  int done = 0;
  if constexpr (P::vectorized) {
    if (operand.sample_stretch == 0 && operand.noise_seed == 0) {
      const int slabs = rows / (P::width * host_slab_depth);
      const int left = int(operand.left.cols);
      lookahead.aim(operand, first_row + rows, tile.depth);
      if (Unread<P>::possible && leave == Leave::plain_rows && rows == tile.depth * P::width &&
          launch.plain) {
        return {&operand, first_row};
      }
      if (left > 0 && leave != Leave::basis)
        load_slabs<P>(operand.left, first_row, slabs, tile, lookahead);
      load_slabs<P>(operand.right, first_row, slabs, tile.from_column(left), lookahead);
      done = slabs * host_slab_depth * P::width;
    }
  }
  if (done < rows) load_remainder<P>(team, launch, first_row, done, rows, tile);
  sync_team<P>(team);  // each thread's share came from all the others
  return {};
}

/// The same, with the scales and the weights applied.
template <class P, class Team>
SKINNYQR_INLINE Unread<P> load_tile(const Team& team, const Launch<typename P::Scalar>& launch,
                                    Index first_row, int rows, const Tile<P>& tile,
                                    Lookahead<P>& lookahead, Leave leave) {
  const Unread<P> unread = copy_tile<P>(team, launch, first_row, rows, tile, lookahead, leave);
  scale_and_weigh<P>(team, launch.operand, first_row, rows, tile.share_of(team.team_rank()));
  return unread;
}

}  // namespace skinnyqr::impl
