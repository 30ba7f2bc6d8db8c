// Kernels that reduce the teams' results entry by entry, to their sum or maximum. Each result is in
// its own slot of the workspace. Reduction (runtime/reduction.hpp) launches them on CPUs and GPUs.
// The order of the operations depends only on the sizes, never on timing.
#pragma once

#include "kernels/tile.hpp"

namespace skinnyqr::impl {

template <class T>
SKINNYQR_INLINE T combined(Combine operation, T total, T next) {
  return operation == Combine::sum ? total + next : next > total ? next : total;
}

/// One level of the reduction tree. Each thread computes `run` adjacent entries of one result. On a
/// GPU that is one entry. The host takes more, because the slots of a wide result map to the same
/// cache sets, so a line would be evicted before its next entry was read.
template <class Scalar, Hardware hardware>
struct CombineKernel {
  static constexpr Index run = hardware == Hardware::host ? 16 : 1;
  CombineLaunch<Scalar> launch;

  SKINNYQR_INLINE Index runs() const { return (launch.size + run - 1) / run; }
  Index entries() const { return divide_up(launch.count, launch.fan_in) * runs(); }

  KOKKOS_INLINE_FUNCTION void operator()(Index entry) const {
    const Index result = entry / runs(), start = entry % runs() * run;
    const Index length = run == 1 ? 1 : smaller(Index{run}, launch.size - start);
    const Index first = result * launch.fan_in;
    const Index last = smaller<Index>(first + launch.fan_in, launch.count);
    const Real<Scalar>* const from = launch.from + start;
    Real<Scalar> totals[run] = {};
    for (Index k = 0; k < length; ++k) totals[k] = from[first * launch.size + k];
    for (Index slot = first + 1; slot < last; ++slot) {
      for (Index k = 0; k < length; ++k)
        totals[k] = combined(launch.operation, totals[k], from[slot * launch.size + k]);
    }
    for (Index k = 0; k < length; ++k) launch.to[result * launch.size + start + k] = totals[k];
  }
};

/// On a GPU, reduces all the slots in one launch, as a tree of two levels. A team handles `run`
/// adjacent entries. Each thread reduces one entry over a slice of the slots, and the slices are
/// then combined through scratch.
template <class Scalar>
struct TeamCombineKernel {
  struct Home {
    static constexpr int launch_bound(Hardware /*hardware*/) { return max_gpu_team; }
  };
  using T = Real<Scalar>;
  static constexpr int run = 8, slices = max_gpu_team / run, batch = 8;
  struct {
    TileShape shape;
    int teams = 0;
  } launch;
  CombineLaunch<Scalar> slots;

  explicit TeamCombineKernel(const CombineLaunch<Scalar>& all) : slots(all) {
    launch.shape.threads = max_gpu_team;
    launch.shape.scratch_bytes = max_gpu_team * sizeof(T);
    launch.teams = int(divide_up(all.size, run));
  }

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    T* const totals = static_cast<T*>(team_scratch(team, 0, launch.shape.scratch_bytes));
    const int rank = team.team_rank();
    const Index entry = Index(team.league_rank()) * run + rank % run;
    T total = 0;  // right for maxima too, which are never negative
    for (int first = rank / run; first < slots.count && entry < slots.size;
         first += batch * slices) {
      T values[batch];
      SKINNYQR_UNROLL
      for (int k = 0; k < batch; ++k) {
        const int slot = first + k * slices;
        values[k] = slot < slots.count ? slots.from[slot * slots.size + entry] : 0;
      }
      SKINNYQR_UNROLL
      for (int k = 1; k < batch; ++k) values[0] = combined(slots.operation, values[0], values[k]);
      total = combined(slots.operation, total, values[0]);
    }
    totals[rank] = total;
    barrier(team);
    if (rank >= run || entry >= slots.size) return;
    for (int slice = 1; slice < slices; ++slice)
      total = combined(slots.operation, total, totals[slice * run + rank]);
    slots.to[entry] = total;
  }
};

}  // namespace skinnyqr::impl
