// The kinds of hardware, the limits of one device, and sizes that the kernels and the tile shapes
// must agree on. This header needs no Kokkos.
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

/// The back end that the kernels were compiled for, which fixes their register blocks. The device's
/// own limits are queried at run time: see DeviceLimits. cdna is HIP for an AMD MI200 or later,
/// which has matrix cores.
enum class Hardware { host, cuda, hip, cdna, sycl };

struct DeviceLimits {
  Hardware hardware = Hardware::host;
  int lanes = 1;          // per warp; Kokkos silently cuts a larger request down to this
  int scratch_bytes = 0;  // scratch level 0, per team; unused on the host
  int multiprocessors = 0;
  int multiprocessor_scratch_bytes = 0;  // shared by a multiprocessor's resident teams
};

/// The number of rows and of columns in a block that the matrix cores multiply.
inline constexpr int matrix_core_width = 16;

/// The size of a bundle: what one GPU lane loads or stores with one instruction.
inline constexpr int bundle_bytes = 16;

inline constexpr std::size_t scratch_alignment = 64;

/// Kokkos 3.4 hands out scratch in whole words, and a null pointer if the policy asked for less.
inline constexpr int scratch_word = 8;

}  // namespace skinnyqr::impl
