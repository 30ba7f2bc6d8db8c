// A context whose kernels run on emulated teams, with a GPU's shapes and limits.
#pragma once

#include <cstring>

#include "algorithms/context.hpp"
#include "kernels/launcher.hpp"
#include "team.hpp"

namespace skinnyqr::emulator {

// Level-0 scratch as Kokkos offers it, less the driver's reserve.
inline constexpr impl::DeviceLimits h100{impl::Hardware::cuda, 205800, 132};
inline constexpr impl::DeviceLimits h100_before_kokkos_5{impl::Hardware::cuda, 39912, 132};
inline constexpr impl::DeviceLimits mi300x{impl::Hardware::hip, 56296, 304};

class Memory final : public impl::Device {
 public:
  explicit Memory(impl::DeviceLimits limits) : limits_(limits) {}
  impl::DeviceLimits limits() const override { return limits_; }
  std::shared_ptr<void> allocate(std::size_t bytes, bool on_host) override {
    auto memory = host_->allocate(bytes, on_host);
    std::memset(memory.get(), 0xff, bytes);
    return memory;
  }
  void copy(void* to, bool to_host, const void* from, bool from_host, std::size_t bytes) override {
    host_->copy(to, to_host, from, from_host, bytes);
  }
  void copy(const impl::StridedCopy& copy) override { host_->copy(copy); }
  void fence() override {}

 private:
  impl::DeviceLimits limits_;
  std::unique_ptr<impl::Device> host_ = impl::make_standalone_device();
};

struct Runner {
  Block* block;

  template <class Kernel>
  void run_teams(const char* /*label*/, const Kernel& kernel) const {
    for (int team = kernel.launch.teams - 1; team >= 0; --team)
      block->run(kernel.launch.shape, team, std::cref(kernel));
  }
  template <class Kernel>
  void run_range(const char* /*label*/, const Kernel& kernel) const {
    for (impl::Index entry = kernel.entries() - 1; entry >= 0; --entry) kernel(entry);
  }
};

template <class Scalar>
struct Gpu {
  Settings settings;
  Traffic traffic = {};
  Block block{settings, traffic};
  impl::Context<Scalar> context{
      std::make_unique<Memory>(settings.limits),
      std::make_unique<impl::Launcher<impl::GpuPacks<Scalar>, Runner>>(Runner{&block}), nullptr,
      nullptr};
};

}  // namespace skinnyqr::emulator
