// The kinds of hardware, and what is fixed about each.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <cstddef>

#include "portability/build_config.hpp"

#if defined(__CUDACC__) || defined(__HIPCC__)
#define SKINNYQR_HOST_DEVICE __attribute__((host, device))
#else
#define SKINNYQR_HOST_DEVICE
#endif

namespace skinnyqr::impl {

/// Which compiler made the kernels, and so which register blocks they have. What a device offers is
/// asked of the device: see DeviceLimits. cdna is HIP for an MI200 or later, which has matrix
/// cores.
enum class Hardware { host, cuda, hip, cdna, sycl };

struct DeviceLimits {
  Hardware hardware = Hardware::host;
  int lanes = 1;          // of a warp. Kokkos cuts a request for more down to this without a word
  int scratch_bytes = 0;  // level 0, a team; unused on the host
  int multiprocessors = 0;
  int multiprocessor_scratch_bytes = 0;  // which its teams share
};

/// The rows and columns of a block that those cores multiply.
inline constexpr int matrix_core_width = 16;

/// What a GPU lane moves with one instruction.
inline constexpr int bundle_bytes = 16;

inline constexpr std::size_t scratch_alignment = 64;

/// Kokkos 3.4 hands out scratch in whole words, and a null pointer if the policy asked for less.
inline constexpr int scratch_word = 8;

}  // namespace skinnyqr::impl
