// Writes R to the caller's device memory before the host has judged it, which saves a second trip.
#pragma once

#include "kernels/tile.hpp"

namespace skinnyqr::impl {

template <class P>
struct DeliveryKernel {
  using Home = InScratch;
  using Real = typename P::Real;
  Launch<typename P::Scalar> launch;
  Delivery<typename P::Scalar> delivery;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    const auto& r = launch.operand.right;
    const auto& to = delivery.to;
    const int n = int(r.cols);
    int* const doubts = static_cast<int*>(team_scratch(team, 0, launch.shape.scratch_bytes));
    int doubt = 0;
    for_team_entries<P>(team, launch.shape, n, n, [&](int column, int row) {
      const auto* parts = reinterpret_cast<const Real*>(r.data + row * r.row_stride + column);
      for (int k = 0; k < P::parts; ++k) doubt |= int(!(magnitude(parts[k]) <= delivery.most));
      doubt |= int(row == column && parts[0] < delivery.least);
    });
    doubts[team.team_rank()] = doubt;  // each thread has one lane
    team.team_barrier();
    for (int thread = 0; thread < team.team_size(); ++thread) doubt |= doubts[thread];
    for_team_entries<P>(team, launch.shape, n, doubt != 0 ? 0 : n, [&](int column, int row) {
      P::write(to.data + row * to.row_stride + column * to.col_stride,
               P::read(r.data + row * r.row_stride + column));
    });
  }
};

}  // namespace skinnyqr::impl
