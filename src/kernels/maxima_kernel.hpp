// Finds each column's largest entry, from which the scales for very large or small data are chosen.
// maxima_pass (runtime/passes.cpp) launches it when a pass may have overflowed, underflowed or met
// NaN. Its tile is in scratch on CPUs and GPUs alike. TallKernels::column_maxima describes the
// result.
#pragma once

#include <limits>

#include "kernels/scratch/tile_loader.hpp"

namespace skinnyqr::impl {

template <class P>
struct MaximaKernel {
  using Home = InScratch;
  using Real = typename P::Real;
  using RealPack = typename P::RealPack;
  using Single = GpuPacks<typename P::Scalar>;
  static constexpr Real infinity = std::numeric_limits<Real>::infinity();
  Launch<typename P::Scalar> launch;

  /// sqrt(|x| sqrt(weight)), from factors that stay in range. root_of_root is the weight's fourth
  /// root. A row of weight zero gives zero.
  SKINNYQR_INLINE static RealPack root_of_weighted(const RealPack& x,
                                                   const RealPack& root_of_root) {
    return zero_with(root_of_root, square_root(magnitude(x)) * root_of_root);
  }

  /// Applies root_of_weighted to each real and imaginary part in a thread's rows of the tile.
  template <class Team>
  SKINNYQR_INLINE void take_weighted_roots(const Team& team, const TileRows& rows,
                                           const Tile<P>& own, int n) const {
    for_lanes(team, own.depth, [&](int i) {
      const RealPack factor =
          square_root(weight_roots<P>(team, launch.operand, rows.first, rows.count, i));
      for (int c = 0; c < n; ++c) {
        auto& x = own(i, c);
        if constexpr (P::complex) {
          x = {root_of_weighted(x.re, factor), root_of_weighted(x.im, factor)};
        } else {
          x = root_of_weighted(x, factor);
        }
      }
    });
  }

  /// The maximum of `largest` and the magnitudes of the column's parts. NaN counts as Inf.
  template <class Column>
  SKINNYQR_INLINE static RealPack include_column(RealPack largest, const Column& column, int depth,
                                                 Lookahead<P>& lookahead) {
    sweep<1, lone_run>(depth, column.start(), lookahead,
                       [&](Level<P> i, int /*chain*/) SKINNYQR_INLINE_LAMBDA {
                         const typename P::Pack x = column(i, 0);
                         largest = larger(largest, size_or(real_part(x), P::fill(infinity)));
                         if constexpr (P::complex)
                           largest = larger(largest, size_or(x.im, P::fill(infinity)));
                       });
    return largest;
  }

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    const auto& weights = launch.operand.weights;
    // A shift makes the rows past the tile's end nonzero. The weighted path clears them again.
    const bool weighted = weights.data != nullptr || launch.operand.ones > 0;
    const int n = launch.operand.columns();
    const int thread = team.team_rank();
    const TeamWork<P> work(team, launch);
    auto* const running = work.state_of(thread);
    Lookahead<P> lookahead;

    for (TeamRows own(team, launch); own.any(); own.advance()) {
      const TileRows rows = own.tile();
      const Tile<P> tile = work.tile_for(rows.count);
      const Columns<P> from =
          copy_and_shift<P>(team, launch, rows, tile, lookahead, {!weighted, !weighted});
      if (weighted) take_weighted_roots(team, rows, tile.share_of(thread), n);
      for_lanes(team, n + 1, [&](int c) {
        if (c < n) {
          running[c] = P::from_real(include_column(real_part(running[c]), from.template pick<1>(c),
                                                   tile.depth, lookahead));
          return;
        }
        for (int r = thread; weights.data != nullptr && r < rows.count; r += launch.shape.threads) {
          if (weights.data[(rows.first + r) * weights.row_stride] < 0)
            running[n] = P::from_real(P::fill(1));
        }
      });
    }

    sync_team<P>(team);
    for_team_entries<P>(team, launch.shape, n + 1, 1, [&](int c, int /*row*/) {
      Real largest = 0;
      for (int other = 0; other < launch.shape.threads; ++other) {
        for (int e = 0; e < P::width; ++e)
          largest = larger(largest, real_part(P::get(work.state_of(other)[c], e)));
      }
      if (!weighted) largest = square_root(largest);
      P::write(launch.results + Index(team.league_rank()) * (n + 1) + c,
               Single::from_real(largest));
    });
  }
};

}  // namespace skinnyqr::impl
