// Runs the tall kernels on the host without the Kokkos runtime. The C interface uses it, so that it
// neither needs Kokkos to be initialized nor initializes Kokkos in its caller's place. HostRunner
// also falls back on it, on threads that cannot safely use Kokkos (see kokkos_serves_this_thread).
#pragma once

#include <algorithm>
#include <atomic>
#include <limits>
#include <new>

#include "kernels/launch/dispatch.hpp"
#include "memory/device.hpp"
#include "portability/floating_point.hpp"

namespace skinnyqr::impl {

/// Stands in for a Kokkos team handle: a team of one thread with one lane.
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

  /// As in Kokkos's dynamic schedule, each thread starts on a range of adjacent teams, and then
  /// helps with the others' ranges.
  template <class Kernel>
  void run_teams(const char* /*label*/, const Kernel& kernel) {
    const Index teams = kernel.launch.teams;
    const int threads = teams > 1 ? std::min(most_threads_, openmp_threads()) : 1;
    // Each thread has a block of memory: the counter of its range of teams, and then its scratch.
    // There is a gap on both sides of each block.
    const std::size_t stride =
        gap + scratch_alignment +
        kernel.launch.shape.scratch_request() / scratch_alignment * scratch_alignment;
    if (const std::size_t bytes = threads * stride + gap; bytes > scratch_bytes_) {
      scratch_ = allocate_on_host(bytes);
      scratch_bytes_ = bytes;
    }
    const auto block_of = [&](int thread) {
      return static_cast<char*>(scratch_.get()) + gap + thread * stride;
    };
    const auto first_team = [&](int thread) { return int(thread * teams / threads); };
    using Counter = std::atomic<int>;
    for (int thread = 0; thread < threads; ++thread)
      new (block_of(thread)) Counter(first_team(thread));
    Counter next_thread{0};
#ifdef _OPENMP
#pragma omp parallel num_threads(threads)
#endif
    {
      const DefaultFloatingPoint guard;
      // A private copy, since the original is stored among data that the first thread writes.
      const Kernel own = kernel;
      const int thread = next_thread++;
      for (int step = 0; step < threads; ++step) {
        const int owner = (thread + step) % threads, end = first_team(owner + 1);
        Counter& next = *std::launder(reinterpret_cast<Counter*>(block_of(owner)));
        for (int team = next++; team < end; team = next++)
          own(SoloTeam{team, block_of(thread) + scratch_alignment});
      }
    }
  }

  template <class Kernel>
  void run_range(const char* /*label*/, const Kernel& kernel) const {
    for (Index entry = 0; entry < kernel.entries(); ++entry) kernel(entry);
  }

 private:
  /// Keeps one core's prefetcher out of what another core uses.
  static constexpr std::size_t gap = 64 << 10;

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
