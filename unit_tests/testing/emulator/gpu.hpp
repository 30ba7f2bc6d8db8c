// An emulated GPU for tests. Gpu holds an impl::Context whose kernels run on the emulator
// (team.hpp), with the tile shapes and limits of one of the devices below. Pass that context to a
// function of impl::tasks:
//
//   Gpu<double> gpu{{h100}};
//   impl::tasks::factor<double>(gpu.context, x.ref(false).as_const(), {r.ref()}, {});
//
// Device memory is ordinary host memory, and Matrix::ref(false) marks a matrix as being on the
// device. After a call, gpu.requests and gpu.traffic tell what it cost.
#pragma once

#include <Kokkos_Core.hpp>
#include <cstring>

#include "runtime/context.hpp"
#include "team.hpp"

namespace skinnyqr::emulator {

// The fields are the hardware, lanes per warp, scratch bytes per team, multiprocessors, and scratch
// bytes per multiprocessor. A team's scratch is what Kokkos offers at scratch level 0, less the
// driver's reserve. Having only 4 multiprocessors keeps the workspace small, and changes no tile
// shape.
inline constexpr impl::DeviceLimits h100{impl::Hardware::cuda, 32, 205800, 4, 233472};
inline constexpr impl::DeviceLimits h100_before_kokkos_5{impl::Hardware::cuda, 32, 39912, 4,
                                                         233472};
inline constexpr impl::DeviceLimits mi300x{impl::Hardware::cdna, 64, 56296, 4, 65536};
inline constexpr impl::DeviceLimits radeon{impl::Hardware::hip, 32, 56296, 4, 65536};
inline constexpr impl::DeviceLimits intel_max{impl::Hardware::sycl, 16, 63472, 4, 131072};

inline constexpr std::array devices{h100, h100_before_kokkos_5, mi300x, radeon, intel_max};

constexpr impl::DeviceLimits with_multiprocessors(impl::DeviceLimits device, int count) {
  device.multiprocessors = count;
  return device;
}

/// Counts what calls have asked of the device.
struct Requests {
  int launches = 0;  // kernels, including strided copies
  int trips = 0;     // copies to or from the host
  int fences = 0;
  int allocations = 0;
  std::size_t allocated_bytes = 0;
  int failing_allocation = -1;  // a fault to inject: this allocation, counted from 0, throws
};

/// The emulated device's memory. It counts every request, and fills new allocations with NaN.
class Memory final : public impl::Device {
 public:
  Memory(impl::DeviceLimits limits, Requests& requests,
         std::unique_ptr<impl::Device> host = impl::make_standalone_device())
      : limits_(limits), requests_(requests), host_(std::move(host)) {}
  impl::DeviceLimits limits() const override { return limits_; }
  std::shared_ptr<void> allocate(std::size_t bytes, impl::Memory kind) override {
    if (requests_.allocations++ == requests_.failing_allocation) throw std::bad_alloc();
    requests_.allocated_bytes += bytes;
    auto memory = host_->allocate(bytes, kind);
    std::memset(memory.get(), 0xff, bytes);
    blocks_.emplace_back(memory, bytes);
    return memory;
  }
  void copy(void* to, bool to_host, const void* from, bool from_host, std::size_t bytes) override {
    requests_.trips += to_host != from_host ? 1 : 0;
    require_one_allocation(to, bytes);
    require_one_allocation(from, bytes);
    host_->copy(to, to_host, from, from_host, bytes);
  }
  void copy(const impl::StridedCopy& copy) override {
    ++requests_.launches;
    host_->copy(copy);
  }
  void fence() override { ++requests_.fences; }

 private:
  /// A GPU's driver refuses a copy that runs on from one allocation into another.
  void require_one_allocation(const void* start, std::size_t bytes) {
    const auto is_freed = [](const auto& block) { return block.first.expired(); };
    blocks_.erase(std::remove_if(blocks_.begin(), blocks_.end(), is_freed), blocks_.end());
    for (const auto& [memory, size] : blocks_) {
      const std::uintptr_t offset = reinterpret_cast<std::uintptr_t>(start) -
                                    reinterpret_cast<std::uintptr_t>(memory.lock().get());
      if (offset < size && offset + bytes > size)
        throw std::logic_error("a copy runs past the end of an allocation");
    }
  }

  std::vector<std::pair<std::weak_ptr<void>, std::size_t>> blocks_;
  impl::DeviceLimits limits_;
  Requests& requests_;
  std::unique_ptr<impl::Device> host_;
};

/// Returns the library's GPU kernels for the hardware in block.settings(), set to run on `block`.
template <class Scalar>
std::unique_ptr<impl::TallKernels<Scalar>> make_kernels(Block& block, Requests& requests);

/// One emulated GPU, with its counters and the context that calls run on.
template <class Scalar>
struct Gpu {
  explicit Gpu(const Settings& given) : settings(given) {}

  Settings settings;
  Traffic traffic = {};
  Requests requests = {};
  Block block{settings, traffic};
  impl::Context<Scalar> context{
      std::make_unique<Memory>(settings.limits, requests), make_kernels<Scalar>(block, requests),
      settings.kokkos_kernels ? impl::make_device_dense<Scalar>(Kokkos::DefaultHostExecutionSpace())
                              : nullptr,
      nullptr};
};

}  // namespace skinnyqr::emulator
