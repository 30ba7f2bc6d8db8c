// The three implementations of Device: the host without Kokkos, a Kokkos host space, and a GPU.
#include "memory/device.hpp"

#include <cstring>
#include <new>
#include <stdexcept>
#include <utility>

#include "memory/strided_copy.hpp"
#include "portability/gpu_properties.hpp"

namespace skinnyqr::impl {

const std::thread::id loading_thread = std::this_thread::get_id();

namespace {

constexpr const char* label = "skinnyqr::workspace";

/// Allocates host memory without Kokkos::HostSpace, which fences every instance when it frees. The
/// allocation is still reported to Kokkos Tools.
std::shared_ptr<void> allocate_and_report(std::size_t bytes) {
  namespace tools = Kokkos::Tools;
  auto memory = allocate_on_host(bytes);
  if (!tools::profileLibraryLoaded()) return memory;
  const auto host = tools::make_space_handle(Kokkos::HostSpace::name());
  tools::allocateData(host, label, memory.get(), bytes);
  return {memory.get(),
          [memory, host, bytes](void* data) { tools::deallocateData(host, label, data, bytes); }};
}

class StandaloneDevice : public Device {
 public:
  DeviceLimits limits() const override { return {}; }
  std::shared_ptr<void> allocate(std::size_t bytes, Memory /*memory*/) override {
    return allocate_on_host(bytes);
  }
  void copy(void* to, bool /*to_host*/, const void* from, bool /*from_host*/,
            std::size_t bytes) override {
    fence();
    std::memcpy(to, from, bytes);
  }
  void copy(const StridedCopy& copy) override {
    fence();
    for (Index k = 0; k < copy.words(); ++k) StridedCopyKernel{copy}(k);
  }
  void fence() override {}
};

template <class Space>
class HostDevice final : public StandaloneDevice {
 public:
  explicit HostDevice(Space space) : space_(std::move(space)) {}
  std::shared_ptr<void> allocate(std::size_t bytes, Memory /*memory*/) override {
    return allocate_and_report(bytes);
  }
  void fence() override {
    if (kokkos_serves_this_thread<Space>()) impl::fence(space_);
  }

 private:
  Space space_;
};

template <class Space>
class GpuDevice final : public Device {
 public:
  explicit GpuDevice(Space space) : space_(std::move(space)) {}

  DeviceLimits limits() const override {
    const GpuProperties gpu = properties_of(space_);
    return {gpu_hardware, Kokkos::TeamPolicy<Space>::vector_length_max(), gpu.team_scratch_bytes,
            gpu.multiprocessors, gpu.multiprocessor_scratch_bytes};
  }
  std::shared_ptr<void> allocate(std::size_t bytes, Memory memory) override {
    if (memory == Memory::host) return allocate_and_report(bytes);
    if (memory == Memory::pinned) {
      return {PinnedSpace().allocate(label, bytes),
              [bytes](void* data) { PinnedSpace().deallocate(label, data, bytes); }};
    }
    return {allocate_on_device(space_, label, bytes, 0),
            [bytes](void* data) { OnDevice().deallocate(label, data, bytes); }};
  }
  void copy(void* to, bool to_host, const void* from, bool from_host, std::size_t bytes) override {
    if (to_host) {
      copy_between<Kokkos::HostSpace, OnDevice>(to, from, bytes);
    } else if (from_host) {
      copy_between<OnDevice, Kokkos::HostSpace>(to, from, bytes);
    } else {
      copy_between<OnDevice, OnDevice>(to, from, bytes);
    }
  }
  void copy(const StridedCopy& copy) override {
    using Policy = Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>>;
    Kokkos::parallel_for("skinnyqr::copy", Policy(space_, 0, copy.words()),
                         StridedCopyKernel{copy});
  }
  void fence() override { impl::fence(space_); }

 private:
  using OnDevice = typename Space::memory_space;

  template <class To, class From>
  void copy_between(void* to, const void* from, std::size_t bytes) const {
    using Unmanaged = Kokkos::MemoryTraits<Kokkos::Unmanaged>;
    Kokkos::deep_copy(
        space_, Kokkos::View<char*, To, Unmanaged>(static_cast<char*>(to), bytes),
        Kokkos::View<const char*, From, Unmanaged>(static_cast<const char*>(from), bytes));
  }

  Space space_;
};

}  // namespace

template <class Space>
std::unique_ptr<Device> make_device(const Space& space) {
  if (!Kokkos::is_initialized()) {
    throw std::invalid_argument(
        "skinnyqr: Kokkos is not initialized; call Kokkos::initialize first");
  }
  return std::make_unique<
      std::conditional_t<is_host_space<Space>, HostDevice<Space>, GpuDevice<Space>>>(space);
}

std::shared_ptr<void> allocate_on_host(std::size_t bytes) {
  static constexpr std::align_val_t alignment{scratch_alignment};
  return {::operator new(bytes, alignment), [](void* data) { ::operator delete(data, alignment); }};
}

std::unique_ptr<Device> make_standalone_device() { return std::make_unique<StandaloneDevice>(); }

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a type.
#define SKINNYQR_DEVICE(Space, ...) template std::unique_ptr<Device> make_device(const Space&);
SKINNYQR_FOR_EACH_SPACE(SKINNYQR_DEVICE, )

}  // namespace skinnyqr::impl
