// The tile of BlockGram, on AMD's CDNA GPUs. It has the layout of registers/lane.hpp with 16 lanes
// per stack, so a warp is four stacks. Four levels of the lanes' j-th columns then form a 16 x 16
// block, distributed over the warp just as the matrix instructions need it.
#pragma once

#include "kernels/registers/tile.hpp"
#include "portability/matrix_cores.hpp"

namespace skinnyqr::impl {

/// The Home of a tile on the matrix cores. A team has `Warps` warps of 64 lanes, and a compute unit
/// to itself.
template <int Columns, int Depth, int Warps>
struct OnMatrixCores {
  static constexpr int columns = Columns, depth = Depth;
  /// Gives each warp consecutive rows (see LevelRows). The warps never wait for each other, so no
  /// two should share a cache line of X.
  static constexpr int interleaved_stacks = 64 / matrix_core_width;
  static constexpr int launch_bound(Hardware /*hardware*/) { return Warps * 64; }
};

template <class Home>
inline constexpr bool is_on_matrix_cores = false;
template <int Columns, int Depth, int Warps>
inline constexpr bool is_on_matrix_cores<OnMatrixCores<Columns, Depth, Warps>> = true;

/// Whether the j-th group of 16 positions is all padding, if the matrix starts at position `first`.
SKINNYQR_INLINE bool is_padding(int j, int first) { return first >= (j + 1) * matrix_core_width; }

/// This lane's part of the 16 x 16 block that consists of the four levels from `level` on.
template <class P, int Depth>
SKINNYQR_INLINE BlockShare<typename P::Real> block_at(const RegisterColumn<P, Depth>& column,
                                                      int level) {
  return {{column[level], column[level + 1], column[level + 2], column[level + 3]}};
}

template <class P, int Depth>
SKINNYQR_INLINE void set_block(RegisterColumn<P, Depth>& column, int level,
                               const BlockShare<typename P::Real>& block) {
  SKINNYQR_UNROLL
  for (int k = 0; k < 4; ++k) column[level + k] = block.entries[k];
}

}  // namespace skinnyqr::impl
