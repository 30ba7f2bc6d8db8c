// The team operations that the kernels use on CPUs and GPUs: lane loops, barriers and scratch. The
// tests' emulator overloads them, as does SoloTeam, which runs without Kokkos.
#pragma once

#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

/// Shares body(0), ..., body(count - 1) among a thread's lanes, then syncs those lanes.
template <class Team, class Body>
SKINNYQR_INLINE void for_lanes(const Team& team, int count, const Body& body) {
  Kokkos::parallel_for(Kokkos::ThreadVectorRange(team, count), body);
  order_lanes();
}

/// Runs body() on one lane of each thread, then syncs that thread's lanes.
template <class Team, class Body>
SKINNYQR_INLINE void one_lane(const Team& team, const Body& body) {
  Kokkos::single(Kokkos::PerThread(team), body);
  order_lanes();
}

/// A team barrier. On CUDA it bypasses Kokkos's, which first tests whether the team is a whole
/// thread block. Under parallel_for it always is.
template <class Team>
SKINNYQR_INLINE void barrier([[maybe_unused]] const Team& team) {
#ifdef __CUDA_ARCH__
  __syncthreads();
#else
  team.team_barrier();
#endif
}

/// Marks a load from a tall matrix. It does nothing here, but the emulator's overload records it.
template <class Team>
SKINNYQR_INLINE void observe_load(const Team& /*team*/, const void* /*address*/, int /*bytes*/) {}

template <class Team>
SKINNYQR_INLINE void* team_scratch(const Team& team, int level, std::size_t bytes) {
  // Aligned by hand: get_shmem_aligned differs between Kokkos versions.
  char* start = static_cast<char*>(team.team_scratch(level).get_shmem(bytes + scratch_alignment));
  const auto misalignment = reinterpret_cast<std::uintptr_t>(start) % scratch_alignment;
  return start + (scratch_alignment - misalignment) % scratch_alignment;
}

}  // namespace skinnyqr::impl
