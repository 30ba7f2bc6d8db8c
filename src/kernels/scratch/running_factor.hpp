// TsqrKernel's running triangular factor, for a tile in scratch, on CPUs and GPUs. A team keeps
// several independent factors, each for its own rows: one per thread on a GPU, and one per SIMD
// element on a CPU. They are merged after the last tile.
#pragma once

#include "kernels/scratch/householder.hpp"
#include "kernels/scratch/tile_loader.hpp"

namespace skinnyqr::impl {

template <class P>
class ScratchFactor {
 public:
  using Pack = typename P::Pack;

  template <class Team>
  SKINNYQR_INLINE ScratchFactor(const Team& team, const Launch<typename P::Scalar>& launch,
                                const TileRows& /*first_rows*/)
      : launch_(launch),
        work_(team, launch),
        r_{work_.state_of(team.team_rank()), launch.operand.columns()} {}

  /// Loads a tile W, and replaces each R by the triangular factor of [R; its rows of W].
  template <class Team>
  SKINNYQR_INLINE void fold(const Team& team, const TileRows& rows, const TileRows& /*next*/) {
    const Tile<P> tile = work_.tile_for(rows.count);
    const Columns<P> from = load_tile<P>(team, launch_, rows, tile, lookahead_, {true, true});
    fold_tile<P>(team, {r_, tile.share_of(team.team_rank()), from}, 0, lookahead_);
  }

  /// Folds the upper half of the factors into the lower half, until one is left. The rows of a
  /// partner's R act as a tile. On a CPU, rotating a pack brings the partner's element into place.
  template <class Team>
  SKINNYQR_INLINE void merge(const Team& team) const {
    // Local copies need not be reloaded after each store.
    const TeamWork<P> work = work_;
    const PackedTriangle<P> r = r_;
    const int n = r.n;
    const int thread = team.team_rank();
    Lookahead<P> nothing_ahead;
    for (int left = launch_.shape.threads * P::width; left > 1; left = (left + 1) / 2) {
      sync_team<P>(team);
      const int half = (left + 1) / 2;
      if (thread + half >= left) continue;
      const PackedTriangle<P> other{work.state_of((thread + half) / P::width), n};
      // Go from the bottom up, because a fold changes the rows from `top` down in all SIMD
      // elements, including the partner's.
      for (int top = (n - 1) / work.tile.depth * work.tile.depth; top >= 0;
           top -= work.tile.depth) {
        const Tile<P> tile = work.tile_of_depth(smaller(work.tile.depth, n - top)).share_of(thread);
        for_lanes(team, n - top, [&](int k) {
          for (int i = 0; i < tile.depth; ++i) {
            Pack moved = i <= k ? other(top + i, top + k) : Pack{};
            for (int e = 0; i <= k && e < half % P::width; ++e) moved = P::rotated(moved);
            tile(i, top + k) = moved;
          }
        });
        fold_tile<P>(team, {r, tile, Columns<P>(tile)}, top, nothing_ahead);
      }
    }
    sync_team<P>(team);
  }

  /// An entry of the team's R, after merge().
  SKINNYQR_INLINE typename P::Entry operator()(int row, int column) const {
    return P::get(PackedTriangle<P>{work_.state_of(0), r_.n}(row, column), 0);
  }

 private:
  const Launch<typename P::Scalar>& launch_;
  TeamWork<P> work_;
  PackedTriangle<P> r_;
  Lookahead<P> lookahead_;
};

}  // namespace skinnyqr::impl
