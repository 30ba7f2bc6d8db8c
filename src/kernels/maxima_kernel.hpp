// Each column's largest entry, from which the scales for very large or small data come. It runs
// only when a pass has overflowed, underflowed or met NaN.
#pragma once

#include <limits>

#include "kernels/tile_loader.hpp"

namespace skinnyqr::impl {

template <class P>
struct MaximaKernel {
  using Home = InScratch;
  using Real = typename P::Real;
  using RealPack = typename P::RealPack;
  using Single = GpuPacks<typename P::Scalar>;
  static constexpr Real infinity = std::numeric_limits<Real>::infinity();
  Launch<typename P::Scalar> launch;

  SKINNYQR_INLINE static Real include(Real largest, Real x) {
    if (x <= largest) return largest;
    return x > largest ? x : Real(infinity);
  }

  /// sqrt(|x| root), from factors that stay in range. Zero for a row of weight zero.
  SKINNYQR_INLINE static RealPack root_of_weighted(const RealPack& x,
                                                   const RealPack& root_of_root) {
    return zero_with(root_of_root, square_root(magnitude(x)) * root_of_root);
  }

  /// Replaces each entry of a thread's share by what the maxima are taken of.
  template <class Team>
  SKINNYQR_INLINE void take_roots(const Team& team, Index row, int rows, const Tile<P>& own,
                                  int n) const {
    for_lanes(team, own.depth, [&](int i) {
      const RealPack factor =
          launch.operand.weights.data == nullptr
              ? P::fill(1)
              : square_root(weight_roots<P>(team, launch.operand, row, rows, i));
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

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    const auto& weights = launch.operand.weights;
    const int n = int(launch.operand.left.cols + launch.operand.right.cols);
    const int thread = team.team_rank();
    const TeamWork<P> work(team, launch);
    Lookahead<P> lookahead;

    for (TeamRows own(team, launch); own.any(); own.advance()) {
      const Index row = own.tile().first;
      const int rows = own.tile().count;
      const Tile<P> tile = work.tile_for(rows);
      copy_tile<P>(team, launch, row, rows, tile, lookahead);
      take_roots(team, row, rows, tile.share_of(thread), n);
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
