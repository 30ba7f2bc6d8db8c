// Runs the tall kernels on the host without Kokkos's runtime. The C interface uses it, so that it
// neither needs Kokkos to be initialized nor takes that step away from its caller.
#pragma once

#include <atomic>
#include <new>

#include "kernels/launcher.hpp"

namespace skinnyqr::impl {

/// A team of one thread with one lane.
struct SoloTeam {
  int rank;
  void* scratch;

  SKINNYQR_INLINE int league_rank() const { return rank; }
  SKINNYQR_INLINE static int team_rank() { return 0; }
  SKINNYQR_INLINE static int team_size() { return 1; }
};

template <class Body>
SKINNYQR_INLINE void for_lanes(const SoloTeam& /*team*/, int count, const Body& body) {
  for (int i = 0; i < count; ++i) body(i);
}
template <class Body>
SKINNYQR_INLINE void one_lane(const SoloTeam& /*team*/, const Body& body) {
  body();
}
SKINNYQR_INLINE void* team_scratch(const SoloTeam& team, int /*level*/, std::size_t /*bytes*/) {
  return team.scratch;
}

struct StandaloneRunner {
  template <class Kernel>
  void run_teams(const char* /*label*/, const Kernel& kernel) const {
    const std::align_val_t alignment{scratch_alignment};
    std::atomic<int> next_team{0};
#ifdef _OPENMP
#pragma omp parallel if (kernel.launch.teams > 1)
#endif
    {
      // A thread that gets no memory leaves its share to the others.
      void* scratch = ::operator new(kernel.launch.shape.scratch_bytes, alignment, std::nothrow);
      for (int team = 0; scratch != nullptr && (team = next_team++) < kernel.launch.teams;) {
        kernel(SoloTeam{team, scratch});
      }
      ::operator delete(scratch, alignment);
    }
    if (next_team < kernel.launch.teams) throw std::bad_alloc();
  }

  template <class Kernel>
  void run_range(const char* /*label*/, const Kernel& kernel) const {
    for (Index entry = 0; entry < kernel.entries(); ++entry) kernel(entry);
  }
};

template <class Scalar>
std::unique_ptr<TallKernels<Scalar>> make_standalone_kernels() {
  return std::make_unique<Launcher<HostPacks<Scalar>, StandaloneRunner>>(StandaloneRunner{});
}

}  // namespace skinnyqr::impl
