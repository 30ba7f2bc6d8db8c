// The TSQR kernel, which is the paper's Algorithm 3. A team folds its rows into one triangular
// factor: for each tile W, it replaces R by the triangular factor of [R; W]. The tsqr method
// launches it on X, and then on the teams' stacked factors.
//
// CPUs and GPUs share this functor, but normally not its inner loops, which TileHome selects. A CPU
// has few registers and sweeps a tile in cache. A GPU has many, and keeps the tile in them.
// tuning/tile_shape.hpp says more.
#pragma once

#include "kernels/registers/running_factor.hpp"
#include "kernels/scratch/running_factor.hpp"
#include "kernels/strips/running_factor.hpp"

namespace skinnyqr::impl {

template <class P, class TileHome>
struct TsqrKernel {
  using Home = TileHome;
  using RunningFactor = ForHome<Home, ScratchFactor<P>, StripFactor<P>, RegisterFactor<P, Home>>;
  Launch<typename P::Scalar> launch;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    TeamRows rows(team, launch);
    RunningFactor r(team, launch, rows.tile());                                 // R <- 0
    for (; rows.any(); rows.advance()) r.fold(team, rows.tile(), rows.next());  // R <- qr([R; W])
    // A team may have kept several running factors, each for some of its rows.
    r.merge(team);

    const int n = launch.operand.columns();
    auto* result = launch.results + Index(team.league_rank()) * n * n;
    for_team_entries<P>(team, launch.shape, n, n, [&](int column, int row) {
      P::write(result + row * n + column, row <= column ? r(row, column) : typename P::Entry{});
    });
  }
};

}  // namespace skinnyqr::impl
