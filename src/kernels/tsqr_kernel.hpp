// The paper's Algorithm 3: a team folds its rows, tile after tile, into one triangular factor.
#pragma once

#include "kernels/householder.hpp"
#include "kernels/tile_loader.hpp"

namespace skinnyqr::impl {

template <class P>
struct TsqrKernel {
  using Pack = typename P::Pack;
  Launch<typename P::Scalar> launch;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    const int n = int(launch.operand.left.cols + launch.operand.right.cols);
    const int thread = team.team_rank();
    const TeamWork<P> work(team, launch);  // R <- 0
    const PackedTriangle<P> r{work.state_of(thread), n};
    Lookahead<P> lookahead;

    for (Index row = work.begin; row < work.end; row += work.tile_rows) {
      const int rows = work.rows_from(row);
      const Tile<P> tile = work.tile_for(rows);
      const Unread<P> unread =
          load_tile<P>(team, launch, row, rows, tile, lookahead, Leave::plain_rows);
      fold_tile<P>(team, tile.share_of(thread), unread, r, 0, lookahead);
    }
    merge_running_factors(team, work, r);

    const PackedTriangle<P> merged{work.state_of(0), n};
    auto* result = launch.results + Index(team.league_rank()) * n * n;
    for_team_entries<P>(team, launch.shape, n, n, [&](int column, int row) {
      P::write(result + row * n + column,
               row <= column ? P::get(merged(row, column), 0) : typename P::Entry{});
    });
  }

  /// There is a running factor for each thread on a GPU, and for each element of a pack on the
  /// host. The upper half is folded into the lower until one is left.
  template <class Team>
  SKINNYQR_INLINE void merge_running_factors(const Team& team, const TeamWork<P>& work,
                                             const PackedTriangle<P>& r) const {
    const int n = r.n;
    const int thread = team.team_rank();
    Lookahead<P> nothing_ahead;
    for (int left = launch.shape.threads * P::width; left > 1; left = (left + 1) / 2) {
      sync_team<P>(team);
      const int half = (left + 1) / 2;
      if (thread + half >= left) continue;
      const PackedTriangle<P> other{work.state_of((thread + half) / P::width), n};
      for (int top = 0; top < n; top += work.tile.depth) {
        const Tile<P> tile = work.tile_of_depth(smaller(work.tile.depth, n - top)).share_of(thread);
        for_lanes(team, n - top, [&](int k) {
          for (int i = 0; i < tile.depth; ++i) {
            Pack moved{};
            for (int e = 0; i <= k && e < smaller(half, P::width); ++e) {
              P::set(moved, e, P::get(other(top + i, top + k), (e + half) % P::width));
            }
            tile(i, top + k) = moved;
          }
        });
        fold_tile<P>(team, tile, {}, r, top, nothing_ahead);
      }
    }
    sync_team<P>(team);
  }
};

}  // namespace skinnyqr::impl
