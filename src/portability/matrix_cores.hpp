// What a warp of AMD's CDNA GPUs can do without scratch: multiply two 16 x 16 blocks, and move
// numbers within a quarter, which is 16 adjacent lanes. kernels/matrix_cores and TSQR's StackSums
// use these functions, and the tests' emulator overloads them.
#pragma once

#include "portability/lanes.hpp"

#if defined(__gfx90a__) || defined(__gfx940__) || defined(__gfx941__) || defined(__gfx942__) || \
    defined(__gfx950__)
#define SKINNYQR_CDNA_PASS
#endif

namespace skinnyqr::impl {

/// One lane's part of a 16 x 16 block. Lane l holds four entries of column l % 16.
template <class Real>
struct BlockShare {
  Real entries[4];
};

/// The block's row for a lane's k-th entry. The matrix instructions fix it.
template <class Real>
SKINNYQR_INLINE constexpr int block_row(int lane, int k) {
  const int quarter = int(unsigned(lane) / matrix_core_width);
  return sizeof(Real) == 8 ? 4 * k + quarter : 4 * quarter + k;
}

/// sums += left^T right. All 64 lanes must call it.
template <class Team, class Real>
SKINNYQR_INLINE void add_block_product(const Team& /*team*/,
                                       [[maybe_unused]] BlockShare<Real>& sums,
                                       [[maybe_unused]] const BlockShare<Real>& left,
                                       [[maybe_unused]] const BlockShare<Real>& right) {
#ifdef SKINNYQR_CDNA_PASS
  using Four = Real __attribute__((ext_vector_type(4)));
  Four result{sums.entries[0], sums.entries[1], sums.entries[2], sums.entries[3]};
  SKINNYQR_UNROLL
  for (int k = 0; k < 4; ++k) {
    const Real a = left.entries[k], b = right.entries[k];
    if constexpr (sizeof(Real) == 8) {
      result = __builtin_amdgcn_mfma_f64_16x16x4f64(a, b, result, 0, 0, 0);
    } else {
      result = __builtin_amdgcn_mfma_f32_16x16x4f32(a, b, result, 0, 0, 0);
    }
  }
  sums = {{result[0], result[1], result[2], result[3]}};
#else
  __builtin_trap();  // compiled for another GPU than the one that Kokkos was built for
#endif
}

#ifdef SKINNYQR_CDNA_PASS
/// Returns the x of another lane of this quarter, by a DPP (data-parallel primitives) move. Move is
/// the instruction's control code: rotate_by + distance, or broadcast_from + lane.
template <int Move, class Real>
SKINNYQR_INLINE Real moved(Real x) {
  int words[sizeof(Real) / 4];
  __builtin_memcpy(words, &x, sizeof x);
  SKINNYQR_UNROLL
  for (int& word : words) word = __builtin_amdgcn_mov_dpp(word, Move, 0xf, 0xf, true);
  __builtin_memcpy(&x, words, sizeof x);
  return x;
}
inline constexpr int rotate_by = 0x120, broadcast_from = 0x150;
#endif

/// Returns the x of the lane that is Distance before this one, cyclically within its quarter. All
/// 64 lanes must call it.
template <class Team, class Real, int Distance>
SKINNYQR_INLINE Real rotate_lanes(const Team& /*team*/, Real x,
                                  std::integral_constant<int, Distance> /*distance*/) {
#ifdef SKINNYQR_CDNA_PASS
  x = moved<rotate_by + Distance>(x);
#else
  __builtin_trap();
#endif
  return x;
}

/// The sum of x over the four lanes that are a multiple of 16 apart, as a product with ones. The
/// matrix instructions for float and double keep subnormal numbers. All 64 lanes must call it.
template <class Team, class Real>
SKINNYQR_INLINE Real sum_over_quarters(const Team& /*team*/, Real x) {
#ifdef SKINNYQR_CDNA_PASS
  if constexpr (sizeof(Real) == 8) {
    x = __builtin_amdgcn_mfma_f64_4x4x4f64(1, x, 0, 0, 0, 0);
  } else {
    x = __builtin_amdgcn_mfma_f32_16x16x4f32(1, x, {}, 0, 0, 0)[0];
  }
#else
  __builtin_trap();
#endif
  return x;
}

/// Returns a block whose 16 columns all equal the given column of x. All 64 lanes must call it.
template <class Team, class Real, int Column>
SKINNYQR_INLINE BlockShare<Real> spread_column(const Team& /*team*/, BlockShare<Real> x,
                                               std::integral_constant<int, Column> /*column*/) {
#ifdef SKINNYQR_CDNA_PASS
  SKINNYQR_UNROLL
  for (Real& entry : x.entries) entry = moved<broadcast_from + Column>(entry);
#else
  __builtin_trap();
#endif
  return x;
}

}  // namespace skinnyqr::impl
