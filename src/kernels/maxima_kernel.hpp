// Each column's largest entry, from which the scales for very large or small data come. It runs
// only when a pass has overflowed, underflowed or met NaN.
#pragma once

#include <limits>

#include "kernels/tile_loader.hpp"

namespace skinnyqr::impl {

template <class P>
struct MaximaKernel {
  using Real = typename P::Real;
  using Single = GpuPacks<typename P::Scalar>;
  static constexpr Real infinity = std::numeric_limits<Real>::infinity();
  Launch<typename P::Scalar> launch;

  SKINNYQR_INLINE static Real include(Real largest, Real x) {
    const Real size = x < 0 ? -x : x;
    if (size <= largest) return largest;
    return size > largest ? size : Real(infinity);
  }

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    const auto& weights = launch.operand.weights;
    const int n = int(launch.operand.left.cols + launch.operand.right.cols);
    const int thread = team.team_rank();
    const TeamWork<P> work(team, launch);
    Lookahead<P> lookahead;

    for (Index row = work.begin; row < work.end; row += work.tile_rows) {
      const int rows = work.rows_from(row);
      const Tile<P> tile = work.tile_for(rows);
      load_tile<P>(team, launch, row, rows, tile, lookahead);
      for_lanes(team, n + 1, [&](int c) {
        auto& running = work.state_of(thread)[c];
        Real largest = real_part(P::get(running, 0));
        for (int r = thread; r < rows; r += launch.shape.threads) {
          if (c == n) {
            if (weights.data != nullptr && weights.data[(row + r) * weights.row_stride] < 0)
              largest = 1;
            continue;
          }
          const auto entry = tile.get(r, c);
          largest = include(largest, real_part(entry));
          if constexpr (P::complex) largest = include(largest, entry.im);
        }
        P::set(running, 0, Single::from_real(largest));
      });
    }

    sync_team<P>(team);
    for_team_entries<P>(team, launch.shape, n + 1, 1, [&](int c, int /*row*/) {
      Real largest = 0;
      for (int other = 0; other < launch.shape.threads; ++other) {
        largest = include(largest, real_part(P::get(work.state_of(other)[c], 0)));
      }
      P::write(launch.results + Index(team.league_rank()) * (n + 1) + c,
               Single::from_real(largest));
    });
  }
};

}  // namespace skinnyqr::impl
