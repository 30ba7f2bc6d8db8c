// The kinds of hardware, and what is fixed about each.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>

#include <cstddef>

#include "portability/build_config.hpp"

namespace skinnyqr::impl {

enum class Hardware { host, cuda, hip };

constexpr int warp_size(Hardware hardware) {
  return hardware == Hardware::host ? 1 : hardware == Hardware::cuda ? 32 : 64;
}

/// What a GPU lane moves with one instruction.
inline constexpr int bundle_bytes = 16;

inline constexpr std::size_t scratch_alignment = 64;

/// Kokkos 3.4 hands out scratch in whole words, and a null pointer if the policy asked for less.
inline constexpr int scratch_word = 8;

}  // namespace skinnyqr::impl
