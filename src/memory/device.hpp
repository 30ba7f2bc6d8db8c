// Allocation, copies and fences on one execution space instance, CPU or GPU, and its limits. The
// interface needs no Kokkos, so the layers that use it compile once for all execution spaces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "portability/hardware.hpp"

namespace skinnyqr::impl {

/// A copy between two strided matrices in the device's memory, counted in 4-byte words.
struct StridedCopy {
  std::uint32_t* to;
  const std::uint32_t* from;
  Index rows, cols, words_per_entry;
  Index to_row_stride, to_col_stride, from_row_stride, from_col_stride;

  Index words() const { return rows * cols * words_per_entry; }
};

enum class Memory {
  host,
  pinned,  // on the host, where a copy to or from the device need not block
  device
};

class Device {
 public:
  virtual ~Device() = default;
  virtual DeviceLimits limits() const = 0;
  virtual std::shared_ptr<void> allocate(std::size_t bytes, Memory memory) = 0;
  /// Both kinds of copy are ordered with the kernels, and may finish as late as the next fence.
  /// to_host and from_host say whether that pointer is in host memory.
  virtual void copy(void* to, bool to_host, const void* from, bool from_host,
                    std::size_t bytes) = 0;
  virtual void copy(const StridedCopy& copy) = 0;
  virtual void fence() = 0;
};

template <class Space>
std::unique_ptr<Device> make_device(const Space& space);

/// Allocates host memory that is aligned to scratch_alignment, without Kokkos.
std::shared_ptr<void> allocate_on_host(std::size_t bytes);

/// A Device for the host that needs no Kokkos runtime.
std::unique_ptr<Device> make_standalone_device();

}  // namespace skinnyqr::impl
