// The running Gram matrix of GramKernel on the matrix cores of AMD's CDNA GPUs, for real scalars.
// tile.hpp in this folder shows the layout. Each warp holds all 16 x 16 blocks of the upper
// triangle, summed over its own rows, so the warps synchronize only at the end. Nothing is
// prefetched: while one warp loads, the others compute.
#pragma once

#include "kernels/matrix_cores/tile_transform.hpp"
#include "kernels/registers/tile_store.hpp"

namespace skinnyqr::impl {

template <class P, class Home>
class BlockGram {
 public:
  using Real = typename P::Real;

  template <class Team>
  SKINNYQR_INLINE BlockGram(const Team& team, const Launch<Real>& launch,
                            const GramSteps<Real>& steps, const TileRows& /*first_rows*/)
      : launch_(launch),
        steps_(steps),
        lane_(team, launch.shape),
        loader_(lane_, launch),
        transform_(lane_, steps) {
    barrier(team);
  }

  template <class Team>
  SKINNYQR_INLINE void load(const Team& team, const TileRows& rows) {
    SKINNYQR_UNROLL
    for (int j = 0; j < columns; ++j) {
      tile_[j] = {};  // or the previous tile's entries would keep their registers
      if (!is_padding(j, shared_afresh(loader_.first()))) loader_.load(team, rows, tile_, j, j + 1);
    }
    loader_.finish(team, rows, tile_);
  }
  template <class Team>
  SKINNYQR_INLINE void transform(const Team& team) {
    transform_.apply(team, tile_);
  }
  template <class Team>
  SKINNYQR_INLINE void store(const Team& /*team*/, const TileRows& rows) const {
    store_registers<P, Home>(lane_, tile_, rows, launch_.aligned, steps_.store);
  }

  /// Adds the tile's Gram matrix to the totals, if the steps accumulate. The tile is summed
  /// separately first, which keeps the chains of additions short.
  template <class Team>
  SKINNYQR_INLINE void add_tile(const Team& team, int n, const TileRows& /*next*/) {
    SKINNYQR_UNROLL
    for (int i = 0; i < columns; ++i) {
      if (!steps_.accumulate || is_padding(i, shared_afresh(positions - n))) continue;
      SKINNYQR_UNROLL
      for (int j = i; j < columns; ++j) {
        Block sums{};
        SKINNYQR_UNROLL
        for (int level = 0; level < Home::depth; level += 4)
          add_block_product(team, sums, block_at(tile_[i], level), block_at(tile_[j], level));
        SKINNYQR_UNROLL
        for (int k = 0; k < 4; ++k) totals_[index_of(i, j)].entries[k] += sums.entries[k];
      }
    }
  }

  /// Adds the warps' totals through scratch, block by block, and calls write(row, column, sum) for
  /// the upper triangle of Y^T Y.
  template <class Team, class Write>
  SKINNYQR_INLINE void sum_up(const Team& team, int n, const Write& write) const {
    constexpr int entries = width * width;
    Real* const blocks = lane_.template part<Real>(lane_.shape.grid.exchange);
    const int first = shared_afresh(positions - n);
    const int in_team = used_afresh(lane_.in_team);
    const int stack = in_team / width, place = in_team % width;
    SKINNYQR_UNROLL
    for (int i = 0; i < columns; ++i) {
      if (is_padding(i, first)) continue;
      SKINNYQR_UNROLL
      for (int j = i; j < columns; ++j) {
        SKINNYQR_UNROLL
        for (int k = 0; k < 4; ++k) {
          const int at = block_row<Real>(in_team % 64, k) * width + place;
          blocks[in_team / 64 * entries + at] = totals_[index_of(i, j)].entries[k];
        }
        barrier(team);
        const int row = i * width + stack - first, column = j * width + place - first;
        if (stack < width && row >= 0 && row <= column) {
          Real sum = 0;
          SKINNYQR_NO_UNROLL
          for (int warp = 0; warp < team.team_size(); ++warp)
            sum += blocks[warp * entries + in_team];
          write(row, column, sum);
        }
        barrier(team);
      }
    }
  }

 private:
  using Block = BlockShare<Real>;
  static constexpr int width = matrix_core_width;
  static constexpr int columns = Home::columns, positions = columns * width;
  static_assert(Home::launch_bound(Hardware::cdna) >= width * width, "a lane for each sum");

  SKINNYQR_INLINE static constexpr int index_of(int i, int j) { return j * (j + 1) / 2 + i; }

  const Launch<Real>& launch_;
  const GramSteps<Real>& steps_;
  Lane<P> lane_;
  RegisterLoader<P, Home> loader_;
  BlockTransform<P, Home> transform_;
  RegisterTile<P, Home> tile_ = {};
  Block totals_[columns * (columns + 1) / 2] = {};
};

}  // namespace skinnyqr::impl
