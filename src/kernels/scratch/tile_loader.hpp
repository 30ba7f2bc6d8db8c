// Loads rows of an Operand (kernels/kernel_arguments.hpp) into a tile in scratch, on CPUs and GPUs.
// The scratch and strip kernels and HostPanels call load_tile, at the end of this file. It copies
// the left and right blocks from any layout, and then applies shifts, column scales and row
// weights. It can also read a random sample of the rows, or generate a pseudo-random left block.
//
// A slab is host_slab_depth levels, and a level is one pack from each column.
#pragma once

#include "kernels/scratch/block_dots.hpp"
#include "kernels/walk.hpp"
#include "portability/scramble.hpp"

namespace skinnyqr::impl {

/// Maps a row of the operand to a row of its matrices. They differ only in a sample, which has
/// sample_run consecutive rows at a pseudo-random place in every sample_stretch rows.
template <class Scalar>
SKINNYQR_INLINE Index source_row(const Operand<Scalar>& operand, Index row) {
  if (operand.sample_stretch == 0) return row;
  const Index run = row / sample_run;
  const auto choices = std::uint64_t(smaller<Index>(operand.sample_stretch - sample_run, 1 << 30));
  const auto offset = Index((scramble(run) >> 32U) * choices >> 32U);
  return run * operand.sample_stretch + offset + row % sample_run;
}

/// The Streams argument (see lookahead.hpp) for copying a row-major block. A copy is fast, so it
/// leaves most of the prefetching to the sweeps after it.
template <class P>
inline constexpr int row_major_streams = (P::width + 3) / 4;

/// CPU: copies a real, row-major block by transposing squares of width x width entries. The last
/// square of a row may overlap the one before.
template <class P>
SKINNYQR_SWEEP void transpose_slabs(const MatrixRef<const typename P::Scalar> block,
                                    Index first_row, const Tile<P> tile, Lookahead<P>& lookahead) {
  const int columns = int(block.cols);
  for (int next = 0; next < columns; next += P::width) {
    const int first = smaller(next, columns - P::width);
    const Tile<P> to = tile.from_column(first);
    const auto* rows = block.data + first_row * block.row_stride + first;
    sweep<4 * P::width, row_major_streams<P>>(
        tile.depth, tile.start(), lookahead, [&](Level<P> i, int /*chain*/) SKINNYQR_INLINE_LAMBDA {
          typename P::Pack square[P::width];
          SKINNYQR_UNROLL
          for (int e = 0; e < P::width; ++e, rows += block.row_stride)
            square[e] = in_register(P::load(rows, 1));
          transpose(square);
          SKINNYQR_UNROLL
          for (int c = 0; c < P::width; ++c) to(i, c) = square[c];
        });
  }
}

/// CPU: copies a row-major block that is narrower than a pack, all columns in one sweep.
template <class P>
SKINNYQR_SWEEP void gather_slabs(const MatrixRef<const typename P::Scalar> block, Index first_row,
                                 const Tile<P> tile, Lookahead<P>& lookahead) {
  const auto* rows = block.data + first_row * block.row_stride;
  const auto gather = [&](Level<P> i, int /*chain*/) SKINNYQR_INLINE_LAMBDA {
    for (int c = 0; c < smaller(int(block.cols), P::width - 1); ++c)
      tile(i, c) = P::load(rows + c, block.row_stride);
    rows += P::width * block.row_stride;
  };
  sweep<4 * P::width, row_major_streams<P>>(tile.depth, tile.start(), lookahead, gather);
}

/// CPU: copies a block of any layout to a tile whose rows fill whole slabs.
template <class P>
SKINNYQR_SWEEP void load_slabs(const MatrixRef<const typename P::Scalar> block, Index first_row,
                               const Tile<P> tile, Lookahead<P>& lookahead) {
  if constexpr (!P::complex) {
    if (block.col_stride == 1 && block.row_stride != 1) {
      return block.cols >= P::width ? transpose_slabs<P>(block, first_row, tile, lookahead)
                                    : gather_slabs<P>(block, first_row, tile, lookahead);
    }
  }
  for (int c = 0; c < block.cols; ++c) {
    const auto* from = block.data + first_row * block.row_stride + c * block.col_stride;
    const Tile<P> to = tile.from_column(c);
    const auto copy = [&](auto work, Index stride) SKINNYQR_INLINE_LAMBDA {
      sweep<decltype(work)::value, lone_run>(tile.depth, to.start(), lookahead,
                                             [&](Level<P> i, int /*chain*/) SKINNYQR_INLINE_LAMBDA {
                                               to(i, 0) = P::load(from, stride);
                                               from += P::width * stride;
                                             });
    };
    if (block.row_stride == 1) {
      copy(std::integral_constant<int, 4>{}, 1);
    } else {
      copy(std::integral_constant<int, 2 * P::width>{}, block.row_stride);
    }
  }
}

/// CPU: fills the tile's rows [begin, end), by whole packs where possible and then row by row.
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
  for_lanes(team, shape.lanes, [&](int lane) {
    Walk walk(team.team_rank() * shape.lanes + lane, shape.threads * shape.lanes, inner, outer);
    while (walk.is_inside()) {
      typename P::Entry values[batch] = {};
      int rows[batch];
      int columns[batch];
      SKINNYQR_UNROLL
      for (int k = 0; k < batch; ++k) {
        const int row = by_column ? walk.i : walk.j;
        const int column = by_column ? walk.j : walk.i;
        rows[k] = row;
        columns[k] = walk.is_inside() ? column : -1;
        if (walk.is_inside()) {
          const auto* from = block.data + source_row(operand, first_row + row) * block.row_stride +
                             column * block.col_stride;
          observe_load(team, from, sizeof(*from));
          values[k] = P::read(from);
        }
        walk.step();
      }
      SKINNYQR_UNROLL
      for (int k = 0; k < batch; ++k) {
        if (columns[k] >= 0) tile.set(rows[k], columns[k], values[k]);
      }
    }
  });
}

/// Fills the left block with numbers in [-1, 1) that depend only on the seed, the row and the
/// column.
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

/// Returns the square roots of the weights at level i of the calling thread's rows. They are 1 if
/// the operand has no weights, and 0 past the last row.
template <class P, class Team>
SKINNYQR_INLINE typename P::RealPack weight_roots(const Team& team,
                                                  const Operand<typename P::Scalar>& operand,
                                                  Index first_row, int rows, int i) {
  typename P::Real weights[P::width];
  for (int e = 0; e < P::width; ++e) {
    const int row = (i * team.team_size() + team.team_rank()) * P::width + e;
    const Index at = source_row(operand, first_row + row) * operand.weights.row_stride;
    weights[e] = row < rows ? 1 : 0;
    if (row < rows && operand.weights.data != nullptr) weights[e] = operand.weights.data[at];
  }
  return square_root(P::gather(weights, 1));
}

/// Writes [1, from diag(gains) - offsets] to `own`, one thread's rows of the tile. That makes the
/// padding rows nonzero; scale_and_weigh clears them.
template <class P, class Team>
SKINNYQR_INLINE void shift_columns(const Team& team, const Operand<typename P::Scalar>& operand,
                                   const Columns<P>& from, const Tile<P>& own,
                                   Lookahead<P>& lookahead) {
  for_lanes(team, operand.columns(), [&](int c) {
    const Tile<P> to = own.from_column(c);
    if (c == 0) {
      for (int i = 0; i < to.depth; ++i) to(i, 0) = P::from_real(P::fill(1));
      return;
    }
    const auto gain = P::fill(P::read_real(operand.shifts + 2 * c));
    const auto offset = P::load(operand.shifts + 2 * c + 1, 0);
    const auto column = from.template pick<1>(c - 1);
    sweep<4, lone_run>(to.depth, to.start(), lookahead,
                       [&](Level<P> i, int /*chain*/)
                           SKINNYQR_INLINE_LAMBDA { to(i, 0) = column(i, 0) * gain - offset; });
  });
}

/// Applies the column scales and row weights to `own`, one thread's rows of the tile. The scales go
/// first, since an unscaled entry times its weight may be out of range. A row of weight zero
/// becomes zero, even if it holds Inf or NaN.
template <class P, class Team>
SKINNYQR_INLINE void scale_and_weigh(const Team& team, const Operand<typename P::Scalar>& operand,
                                     Index first_row, int rows, const Tile<P>& own) {
  const int left = operand.ones + int(operand.left.cols);
  const int columns = operand.columns();
  const bool padded = rows < own.depth * team.team_size() * P::width;
  if (operand.right_scales != nullptr) {
    for_lanes(team, columns, [&](int c) {
      if (c < left && operand.left_scales == nullptr) return;
      const auto scale =
          P::fill(c < left ? operand.left_scales[c] : operand.right_scales[c - left]);
      for (int i = 0; i < own.depth; ++i) own(i, c) = own(i, c) * scale * scale;
    });
  }
  if (operand.weights.data != nullptr || (operand.ones > 0 && padded)) {
    for_lanes(team, own.depth, [&](int i) {
      const auto root = weight_roots<P>(team, operand, first_row, rows, i);
      for (int c = 0; c < columns; ++c) own(i, c) = zero_with(root, own(i, c) * root);
    });
  }
}

/// Loads the rows from `done` on, which load_slabs did not, and pads the tile with zeros. On a GPU
/// that is all the rows.
template <class P, class Team>
SKINNYQR_SWEEP void load_remainder(const Team& team, const Launch<typename P::Scalar>& launch,
                                   Index first_row, [[maybe_unused]] int done, int rows,
                                   const Tile<P> tile) {
  const auto& operand = launch.operand;
  const TileShape& shape = launch.shape;
  const int left = int(operand.left.cols);
  const bool noise = operand.noise_seed != 0;
  const int columns = left + int(operand.right.cols);
  if constexpr (P::on_host) {
    for (int i = rows / P::width; i < tile.depth; ++i) {
      for (int c = 0; c < columns; ++c) tile(i, c) = typename P::Pack{};
    }
  }
  if (noise) fill_with_noise<P>(team, shape, operand, first_row, rows, tile);
  for (int side = noise ? 1 : 0; side < 2; ++side) {
    const auto& block = side == 0 ? operand.left : operand.right;
    const Tile<P> part = tile.from_column(side == 0 ? 0 : left);
    if constexpr (P::on_host) {
      load_rows<P>(operand, block, first_row, done, rows, part);
    } else {
      load_entries<P>(team, shape, operand, block, first_row, rows, part);
    }
  }
  if constexpr (!P::on_host) {
    const int padding = tile.depth * shape.threads * P::width - rows;
    for_team_entries<P>(team, shape, padding, columns, [&](int k, int column) {
      tile.set(rows + k, column, typename P::Entry{});
    });
  }
}

/// Which blocks of the operand the loader may leave in place, instead of copying them to the tile.
struct Leave {
  bool left = false;
  bool right = false;
};

/// The whole team copies these rows to the tile unchanged, except for blocks that are left in
/// place. Also aims the prefetches at the next tile. Returns where the calling thread reads its
/// rows.
template <class P, class Team>
SKINNYQR_INLINE Columns<P> copy_tile(const Team& team, const Launch<typename P::Scalar>& launch,
                                     const TileRows& rows, const Tile<P>& tile,
                                     Lookahead<P>& lookahead, [[maybe_unused]] Leave leave = {}) {
  const auto& operand = launch.operand;
  const int left = int(operand.left.cols);
  Columns<P> columns(tile.share_of(team.team_rank()), left);
  sync_team<P>(team);  // every thread has finished with the previous tile
  int done = 0;
  if constexpr (P::on_host) {
    if (operand.sample_stretch == 0 && operand.noise_seed == 0) {
      Tile<P> slabs = tile;
      slabs.depth = rows.count / (P::width * host_slab_depth) * host_slab_depth;
      done = slabs.depth * P::width;
      const int lead = launch.shape.lead > 0 ? launch.shape.lead : rows.count;
      lookahead.aim(operand, rows.first + lead, slabs.depth);
      for (int side = left > 0 ? 0 : 1; side < 2 && done > 0; ++side) {
        const auto& block = side == 0 ? operand.left : operand.right;
        if constexpr (reads_in_place<P>) {
          if ((side == 0 ? leave.left : leave.right) && done == rows.count &&
              block.row_stride == 1) {
            columns.leave_in(side, block, rows.first);
            continue;
          }
        }
        load_slabs<P>(block, rows.first, slabs.from_column(side * left), lookahead);
      }
    }
  }
  if (done < rows.count) load_remainder<P>(team, launch, rows.first, done, rows.count, tile);
  sync_team<P>(team);  // a thread's rows were loaded by the whole team
  return columns;
}

/// Calls copy_tile, and applies the operand's shifts if it has any.
template <class P, class Team>
SKINNYQR_INLINE Columns<P> copy_and_shift(const Team& team,
                                          const Launch<typename P::Scalar>& launch,
                                          const TileRows& rows, const Tile<P>& tile,
                                          Lookahead<P>& lookahead, Leave leave) {
  const int ones = launch.operand.ones;
  const Columns<P> columns = copy_tile<P>(team, launch, rows, tile.from_column(ones), lookahead,
                                          ones > 0 ? Leave{true, true} : leave);
  if (ones == 0) return columns;
  const Tile<P> own = tile.share_of(team.team_rank());
  shift_columns<P>(team, launch.operand, columns, own, lookahead);
  return Columns<P>(own);
}

/// Loads a tile with its shifts, scales and weights applied. Returns where the calling thread reads
/// its rows.
template <class P, class Team>
SKINNYQR_INLINE Columns<P> load_tile(const Team& team, const Launch<typename P::Scalar>& launch,
                                     const TileRows& rows, const Tile<P>& tile,
                                     Lookahead<P>& lookahead, Leave leave) {
  const auto& operand = launch.operand;
  leave.left &= operand.weights.data == nullptr && operand.left_scales == nullptr;
  leave.right &= operand.weights.data == nullptr && operand.right_scales == nullptr;
  const Columns<P> columns = copy_and_shift<P>(team, launch, rows, tile, lookahead, leave);
  scale_and_weigh<P>(team, operand, rows.first, rows.count, tile.share_of(team.team_rank()));
  return columns;
}

}  // namespace skinnyqr::impl
