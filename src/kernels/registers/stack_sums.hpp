// An all-reduce of TSQR's dot products over the stacks (see lane.hpp) that share one running R.
// RegisterFactor calls it once per reflector, on a GPU. Every stack receives the same bits.
#pragma once

#include "kernels/registers/lane.hpp"
#include "portability/matrix_cores.hpp"

namespace skinnyqr::impl {

template <class P, class Home>
class StackSums {
 public:
  using Pack = typename P::Pack;
  using Dots = Pack[Home::columns];

  SKINNYQR_INLINE explicit StackSums(const Lane<P>& lane) : lane_(lane) {}

  /// Replaces dots[j], for j >= first, by its sum over the lanes that have this lane's place: first
  /// among `span` adjacent lanes of a warp, and then over the team's warps.
  template <class Team>
  SKINNYQR_INLINE void operator()(const Team& team, int span, int first, Dots& dots) {
    within_thread(team, span, first, dots);
    if (team.team_size() > 1) over_threads(team, first, dots);
  }

 private:
  /// A butterfly sum, over the lane distances from across() to span / 2.
  template <class Team>
  SKINNYQR_INLINE void within_thread(const Team& team, int span, int first, Dots& dots) const {
    if constexpr (Home::has_matrix_cores) {
      // Distances of 4 lanes or more come first: a matrix instruction or a lane rotation adds over
      // those, and unlike a shuffle needs no scratch access.
      if (span == 64 && lane_.across() <= 16) {
        SKINNYQR_UNROLL
        for (int j = first; j < Home::columns; ++j) dots[j] = sum_over_quarters(team, dots[j]);
        span = 16;
      }
      if (span == 16) {
        if (lane_.across() <= 8) add_rotated<8>(team, first, dots);
        if (lane_.across() <= 4) add_rotated<4>(team, first, dots);
        span = 4;
      }
    }
    SKINNYQR_NO_UNROLL
    for (int distance = lane_.across(); distance < span; distance *= 2) {
      SKINNYQR_UNROLL
      for (int j = first; j < Home::columns; ++j)
        dots[j] = dots[j] + shuffle(team, dots[j], lane_.in_thread ^ distance);
    }
  }

  template <int Distance, class Team>
  SKINNYQR_INLINE static void add_rotated(const Team& team, int first, Dots& dots) {
    SKINNYQR_UNROLL
    for (int j = first; j < Home::columns; ++j)
      dots[j] = dots[j] + rotate_lanes(team, dots[j], std::integral_constant<int, Distance>{});
  }

  /// Sums over the warps through scratch. Calls alternate between two buffers, so one barrier per
  /// call suffices.
  template <class Team>
  SKINNYQR_INLINE void over_threads(const Team& team, int first, Dots& dots) {
    const int threads = team.team_size();
    const int pitch = Home::columns * lane_.across();
    Pack* const parts = lane_.template part<Pack>(lane_.shape.grid.exchange, turn_ + lane_.place);
    turn_ = threads * pitch - turn_;
    SKINNYQR_UNROLL
    for (int j = first; j < Home::columns; ++j) {
      if (lane_.in_thread == lane_.place)
        parts[team.team_rank() * pitch + j * lane_.across()] = dots[j];
      dots[j] = Pack{};
    }
    sync_team<P>(team);
    // With matrix cores, each quarter of a warp (16 lanes) reads the sums of every fourth warp, and
    // a matrix instruction then adds the quarters.
    const bool by_quarters = Home::has_matrix_cores && lane_.across() <= 16;
    SKINNYQR_NO_UNROLL
    for (int thread = by_quarters ? lane_.in_thread / 16 : 0; thread < threads;
         thread += by_quarters ? 4 : 1) {
      SKINNYQR_UNROLL
      for (int j = first; j < Home::columns; ++j)
        dots[j] = dots[j] + parts[thread * pitch + j * lane_.across()];
    }
    if constexpr (Home::has_matrix_cores) {
      SKINNYQR_UNROLL
      for (int j = first; j < Home::columns; ++j) {
        if (by_quarters) dots[j] = sum_over_quarters(team, dots[j]);
      }
    }
  }

  Lane<P> lane_;
  int turn_ = 0;  // the offset of the buffer that over_threads uses next
};

}  // namespace skinnyqr::impl
