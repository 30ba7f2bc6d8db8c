// Runs the tall kernels on a Kokkos execution space instance.
#pragma once

#include <stdexcept>
#include <string>

#include "kernels/launcher.hpp"

namespace skinnyqr::impl {

/// Labels stay within 15 characters: Kokkos takes a std::string, and a longer one would allocate.
template <class Space>
struct KokkosRunner {
  Space space;

  template <class Kernel>
  void run_teams(const char* label, const Kernel& kernel) const {
    const TileShape& shape = kernel.launch.shape;
    Kokkos::TeamPolicy<Space, Kokkos::LaunchBounds<max_gpu_team, 1>> policy(
        space, kernel.launch.teams, shape.threads, shape.lanes);
    policy.set_scratch_size(is_host_space<Space> ? 1 : 0, Kokkos::PerTeam(shape.scratch_request()));
    if constexpr (!is_host_space<Space>) {
      const int most = policy.team_size_max(kernel, Kokkos::ParallelForTag());
      if (shape.threads > most) {
        throw std::invalid_argument(std::string(label) + " needs " + std::to_string(shape.threads) +
                                    " threads a team, but the device allows " +
                                    std::to_string(most) + "; set Options::tuning");
      }
    }
    Kokkos::parallel_for(label, policy, kernel);
  }

  template <class Kernel>
  void run_range(const char* label, const Kernel& kernel) const {
    using Policy = Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>>;
    Kokkos::parallel_for(label, Policy(space, 0, kernel.entries()), kernel);
  }
};

template <class Scalar, class Space>
std::unique_ptr<TallKernels<Scalar>> make_tall_kernels(const Space& space) {
  using P = std::conditional_t<is_host_space<Space>, HostPacks<Scalar>, GpuPacks<Scalar>>;
  return std::make_unique<Launcher<P, KokkosRunner<Space>>>(KokkosRunner<Space>{space});
}

}  // namespace skinnyqr::impl
