// Compiles the library's GPU kernels for the emulator, for every vendor and scalar type.
#include "gpu.hpp"

#include "kernels/launch/dispatch.hpp"
#include "portability/scalars.hpp"

namespace skinnyqr::emulator {

/// Launches kernels for impl::KernelDispatch, in place of Kokkos. It runs teams and indices one at
/// a time, from the last to the first.
struct Runner {
  Block* block;
  Requests* requests;

  template <class Kernel>
  int granted_lanes() const {
    return std::min(block->settings().limits.lanes, block->settings().most_lanes_of_a_kernel);
  }
  template <class Kernel>
  void run_teams(const char* /*label*/, const Kernel& kernel) const {
    const impl::TileShape& shape = kernel.launch.shape;
    if (shape.threads * shape.lanes > Kernel::Home::launch_bound(block->settings().limits.hardware))
      throw std::logic_error("the team exceeds the kernel's launch bound");
    ++requests->launches;
    for (int team = kernel.launch.teams - 1; team >= 0; --team)
      block->run(kernel.launch.shape, team, std::cref(kernel));
  }
  template <class Kernel>
  void run_range(const char* /*label*/, const Kernel& kernel) const {
    ++requests->launches;
    for (impl::Index entry = kernel.entries() - 1; entry >= 0; --entry) kernel(entry);
  }
};

template <class Scalar>
std::unique_ptr<impl::TallKernels<Scalar>> make_kernels(Block& block, Requests& requests) {
  const Runner runner{&block, &requests};
  using P = impl::GpuPacks<Scalar>;
  switch (block.settings().limits.hardware) {
    case impl::Hardware::cuda:
      return std::make_unique<impl::KernelDispatch<P, Runner, impl::Hardware::cuda>>(runner);
    case impl::Hardware::hip:
      return std::make_unique<impl::KernelDispatch<P, Runner, impl::Hardware::hip>>(runner);
    case impl::Hardware::cdna:
      return std::make_unique<impl::KernelDispatch<P, Runner, impl::Hardware::cdna>>(runner);
    case impl::Hardware::sycl:
      return std::make_unique<impl::KernelDispatch<P, Runner, impl::Hardware::sycl>>(runner);
    case impl::Hardware::host:
      break;
  }
  throw std::logic_error("the emulator takes GPUs alone");
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define SKINNYQR_EMULATE(Scalar) \
  template std::unique_ptr<impl::TallKernels<Scalar>> make_kernels<Scalar>(Block&, Requests&);
SKINNYQR_FOR_EACH_SCALAR(SKINNYQR_EMULATE)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace skinnyqr::emulator
