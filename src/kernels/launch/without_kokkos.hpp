// Runs the tall kernels on the host without Kokkos's runtime. The C interface uses it, so that it
// neither needs Kokkos to be initialized nor takes that step away from its caller. So do
// the host spaces, on threads that Kokkos cannot serve.
#pragma once

#include <algorithm>
#include <atomic>
#include <limits>

#include "kernels/launch/dispatch.hpp"
#include "portability/floating_point.hpp"
#include "tuning/device.hpp"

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

class StandaloneRunner {
 public:
  explicit StandaloneRunner(int most_threads = std::numeric_limits<int>::max())
      : most_threads_(most_threads) {}

  template <class Kernel>
  void run_teams(const char* /*label*/, const Kernel& kernel) {
    const int threads = kernel.launch.teams > 1 ? std::min(most_threads_, openmp_threads()) : 1;
    const std::size_t share =
        kernel.launch.shape.scratch_request() / scratch_alignment * scratch_alignment;
    if (threads * share > scratch_bytes_) {
      scratch_ = allocate_on_host(threads * share);
      scratch_bytes_ = threads * share;
    }
    std::atomic<int> next_thread{0}, next_team{0};
#ifdef _OPENMP
#pragma omp parallel num_threads(threads)
#endif
    {
      const DefaultFloatingPoint guard;
      void* scratch = static_cast<char*>(scratch_.get()) + next_thread++ * share;
      for (int team = next_team++; team < kernel.launch.teams; team = next_team++)
        kernel(SoloTeam{team, scratch});
    }
  }

  template <class Kernel>
  void run_range(const char* /*label*/, const Kernel& kernel) const {
    for (Index entry = 0; entry < kernel.entries(); ++entry) kernel(entry);
  }

 private:
  int most_threads_;
  std::shared_ptr<void> scratch_;
  std::size_t scratch_bytes_ = 0;
};

template <class Scalar>
std::unique_ptr<TallKernels<Scalar>> make_standalone_kernels() {
  return std::make_unique<KernelDispatch<HostPacks<Scalar>, StandaloneRunner, Hardware::host>>(
      StandaloneRunner());
}

}  // namespace skinnyqr::impl
