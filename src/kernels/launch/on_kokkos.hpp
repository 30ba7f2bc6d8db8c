// The runners that launch the tall kernels on a Kokkos execution space instance, CPU or GPU, for
// KernelDispatch. Kernel labels have at most 15 characters: Kokkos takes a std::string, and a
// longer one would allocate.
#pragma once

#include <stdexcept>
#include <string>

#include "kernels/launch/without_kokkos.hpp"
#include "portability/granted_lanes.hpp"

namespace skinnyqr::impl {

template <class Space>
using EntryPolicy = Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>>;

/// The host's schedule is dynamic, so that a delayed thread leaves its teams to the others.
template <class Space>
using TeamSchedule =
    Kokkos::Schedule<std::conditional_t<is_host_space<Space>, Kokkos::Dynamic, Kokkos::Static>>;

/// The policy for one launch. Without HintLightWeight, Kokkos passes a large functor through a
/// single buffer of constant memory, which Kokkos 3.4 does not protect from a second host thread.
template <class Home, class Space>
auto team_policy(const Space& space, int teams, const TileShape& shape) {
  Kokkos::TeamPolicy<Space, TeamSchedule<Space>,
                     Kokkos::LaunchBounds<Home::launch_bound(gpu_hardware), 1>,
                     Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>
      policy(space, teams, shape.threads, shape.lanes);
  policy.set_scratch_size(is_host_space<Space> ? 1 : 0, Kokkos::PerTeam(shape.scratch_request()));
  if constexpr (is_host_space<Space>) policy.set_chunk_size(1);
  return policy;
}

template <class Space>
struct GpuRunner {
  Space space;

  template <class Kernel>
  int granted_lanes() const {
    return lanes_granted_to<Kernel>(space, [this] {
      TileShape widest;
      widest.lanes = Kokkos::TeamPolicy<Space>::vector_length_max();
      return team_policy<typename Kernel::Home>(space, 1, widest);
    });
  }

  template <class Kernel>
  void run_teams(const char* label, Kernel kernel) const {
    TileShape& shape = kernel.launch.shape;
    // A tile in scratch gives the same bits with any number of lanes.
    if constexpr (lanes_differ_by_kernel && std::is_same_v<typename Kernel::Home, InScratch>)
      shape.lanes = std::min(shape.lanes, granted_lanes<Kernel>());
    const auto policy = team_policy<typename Kernel::Home>(space, kernel.launch.teams, shape);
    const int most = policy.team_size_max(as_launched(kernel), Kokkos::ParallelForTag());
    if (shape.threads > most) {
      throw std::invalid_argument(std::string(label) + " needs " + std::to_string(shape.threads) +
                                  " threads per team, but the device allows " +
                                  std::to_string(most) + "; set Options::tuning");
    }
    Kokkos::parallel_for(label, policy, as_launched(kernel));
  }

  template <class Kernel>
  void run_range(const char* label, const Kernel& kernel) const {
    Kokkos::parallel_for(label, EntryPolicy<Space>(space, 0, kernel.entries()), kernel);
  }
};

/// Groups a range kernel's entries into runs that are long enough to be worth the cost of
/// WithDefaultFloatingPoint.
template <class Kernel>
struct InRuns {
  static constexpr Index length = 64;
  Kernel kernel;

  Index count() const { return (kernel.entries() + length - 1) / length; }
  void operator()(Index run) const {
    const Index end = std::min((run + 1) * length, kernel.entries());
    for (Index entry = run * length; entry < end; ++entry) kernel(entry);
  }
};

template <class Space>
struct HostRunner {
  Space space;
  StandaloneRunner standalone{int(space.concurrency())};

  template <class Kernel>
  void run_teams(const char* label, const Kernel& kernel) {
    if (!kokkos_serves_this_thread<Space>()) return standalone.run_teams(label, kernel);
    Kokkos::parallel_for(
        label, team_policy<typename Kernel::Home>(space, kernel.launch.teams, kernel.launch.shape),
        WithDefaultFloatingPoint<Kernel>{kernel});
  }

  template <class Kernel>
  void run_range(const char* label, const Kernel& kernel) const {
    if (!kokkos_serves_this_thread<Space>()) return standalone.run_range(label, kernel);
    const InRuns<Kernel> runs{kernel};
    Kokkos::parallel_for(label, EntryPolicy<Space>(space, 0, runs.count()),
                         WithDefaultFloatingPoint<InRuns<Kernel>>{runs});
  }
};

template <class Scalar, class Space>
std::unique_ptr<TallKernels<Scalar>> make_tall_kernels(const Space& space) {
  using P = std::conditional_t<is_host_space<Space>, HostPacks<Scalar>, GpuPacks<Scalar>>;
  using Runner = std::conditional_t<is_host_space<Space>, HostRunner<Space>, GpuRunner<Space>>;
  constexpr Hardware hardware = is_host_space<Space> ? Hardware::host : gpu_hardware;
  return std::make_unique<KernelDispatch<P, Runner, hardware>>(Runner{space});
}

}  // namespace skinnyqr::impl
