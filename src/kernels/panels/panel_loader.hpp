// GPU: brings a panel, X and their coefficients to scratch. The team must sync before and after.
#pragma once

#include "kernels/scratch/tile_loader.hpp"
#include "portability/lanes.hpp"

namespace skinnyqr::impl {

/// A thread's places in an inner x outer array, which the team walks in memory order.
struct Walk {
  int i, j;
  int inner, inner_step, outer_step;

  SKINNYQR_INLINE Walk(int rank, int threads, int length)
      : i(rank % length),
        j(rank / length),
        inner(length),
        inner_step(threads % length),
        outer_step(threads / length) {}

  SKINNYQR_INLINE void step() {
    i += inner_step;
    j += outer_step + (i >= inner ? 1 : 0);
    i -= i >= inner ? inner : 0;
  }
};

/// Calls put(i, j, get(i, j)) for each place. A thread issues a batch of loads before it waits for
/// the first.
template <int Batch, class Get, class Put>
SKINNYQR_INLINE void move_in_batches(Walk walk, int outer, const Get& get, const Put& put) {
  SKINNYQR_NO_UNROLL
  while (walk.j < outer) {
    decltype(get(0, 0)) values[Batch] = {};
    Walk ahead = walk;
    SKINNYQR_UNROLL
    for (int k = 0; k < Batch; ++k, ahead.step()) {
      if (ahead.j < outer) values[k] = get(ahead.i, ahead.j);
    }
    issue_loads();
    SKINNYQR_UNROLL
    for (int k = 0; k < Batch; ++k, walk.step()) {
      if (walk.j < outer) put(walk.i, walk.j, values[k]);
    }
  }
}

/// For aligned columns, and rows that make whole bundles.
template <class P, class Team>
SKINNYQR_INLINE void load_bundles(const Team& team, int threads,
                                  const Operand<typename P::Scalar>& part, const TileRows& rows,
                                  const Tile<P>& tile) {
  using Rows = Bundle<typename P::Pack, bundle_size<P>>;
  const int left = int(part.left.cols), right = part.right.data != nullptr ? part.right.cols : 0;
  const auto get = [&](int level, int j) SKINNYQR_INLINE_LAMBDA {
    const auto* const column = j < left ? part.left.data + j * part.left.col_stride
                                        : part.right.data + (j - left) * part.right.col_stride;
    const auto* const from =
        in_global_memory(reinterpret_cast<const Rows*>(column + rows.first) + level);
    observe_load(team, from, bundle_bytes);
    return *from;
  };
  move_in_batches<8>({team.team_rank(), threads, rows.count / bundle_size<P>}, left + right, get,
                     [&](int level, int j, const Rows& value) SKINNYQR_INLINE_LAMBDA {
                       reinterpret_cast<Rows*>(&tile(0, j))[level] = value;
                     });
}

/// Fills the tile's columns with the operand's, as far as whole bundles reach.
template <class P, class Team>
SKINNYQR_INLINE void load_panel(const Team& team, const Launch<typename P::Scalar>& launch,
                                const Operand<typename P::Scalar>& part, const TileRows& rows,
                                const Tile<P>& tile) {
  const TileShape& shape = launch.shape;
  const int left = int(part.left.cols), right = int(part.right.cols);
  const int padding = -rows.count & (bundle_size<P> - 1);
  if (launch.aligned && padding == 0 && part.noise_seed == 0) {
    load_bundles<P>(team, shape.threads, part, rows, tile);
  } else {
    if (part.noise_seed != 0) fill_with_noise<P>(team, shape, part, rows.first, rows.count, tile);
    SKINNYQR_NO_UNROLL
    for (int side = 0; side < 2; ++side) {
      const auto block = side == 0 ? part.left : part.right;
      if (block.data != nullptr)
        load_entries<P>(team, shape, {}, block, rows.first, rows.count,
                        tile.from_column(side * left));
    }
    for_team_entries<P>(team, shape, padding, left + right,
                        [&](int row, int column) { tile(rows.count + row, column) = {}; });
  }
  if (part.right.data == nullptr) {
    for_team_entries<P>(team, shape, rows.count, right,
                        [&](int row, int column) { tile(row, left + column) = {}; });
  }
  if (part.right_scales == nullptr) return;
  barrier(team);
  for_team_entries<P>(team, shape, rows.count, left + right, [&](int row, int column) {
    if (column < left && part.left_scales == nullptr) return;
    const auto scale = column < left ? part.left_scales[column] : part.right_scales[column - left];
    tile(row, column) = tile(row, column) * scale * scale;
  });
}

/// Copies `count` rows of C to rows of `pitch` entries. Their ends repeat the last column.
template <class P, class Team>
SKINNYQR_INLINE void load_coefficients(const Team& team, const TileShape& shape,
                                       const typename P::Scalar* c, int count, int n,
                                       typename P::Pack* to, int pitch) {
  move_in_batches<4>(
      {team.team_rank(), shape.threads, pitch}, count,
      [&](int column, int row) SKINNYQR_INLINE_LAMBDA {
        return P::read(in_global_memory(c + row * n + smaller(column, n - 1)));
      },
      [&](int column, int row, const typename P::Pack& value)
          SKINNYQR_INLINE_LAMBDA { to[row * pitch + column] = value; });
}

}  // namespace skinnyqr::impl
