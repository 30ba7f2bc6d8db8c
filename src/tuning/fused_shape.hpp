// CPU only: limits and layouts for a Gram kernel that sums Y^H Y for a real Y and does not store Y.
// Y then needs no place in the tile, and stays in registers (kernels/scratch/fused_sweep.hpp) or in
// a small buffer (kernels/scratch/level_buffer.hpp). runtime/pass_shapes.hpp chooses by these
// limits. A level is one pack (SIMD vector) from each column.
#pragma once

#include <algorithm>

#include "tuning/tile_shape.hpp"

namespace skinnyqr::impl {

/// Up to these widths, one loop over the tile computes Y and keeps all or most of the sums in
/// registers. The first is for Y = X and Y = X / R, and the second for Y = X B.
inline constexpr int widest_fused = 7;
inline constexpr int widest_fused_product = has_many_registers ? 6 : 9;

/// How many levels of Columns columns fit in the registers, beside a sum and an entry of R or B.
template <int Columns>
inline constexpr int levels_in_registers = std::min((host_vector_registers - 2) / Columns, 3);
/// Up to this width, one loop is still faster with its sums in L1, since at least two levels share
/// each store of a sum.
inline constexpr int widest_with_sums_in_cache = has_many_registers ? 14 : 0;

/// A wider Y goes to a buffer that holds it level by level, as long as that fits in 3/4 of L1. With
/// 16 registers, keeping Y in the tile is faster.
inline constexpr int level_buffer_column_bytes = 768;
inline constexpr int level_buffer_depth = level_buffer_column_bytes / host_pack_bytes;
inline constexpr int widest_level_buffer =
    has_many_registers ? host_l1_bytes * 3 / 4 / level_buffer_column_bytes : 0;

/// The number of levels that a solve or a product computes at once.
inline constexpr int level_buffer_height = 3;

/// Packs from one level to the next. An odd number uses all the cache's sets.
SKINNYQR_HOST_DEVICE constexpr int level_pitch(int n) { return n | 1; }

/// Where each part of LevelBuffer's scratch starts, in packs from the running Gram matrix.
struct LevelLayout {
  int pitch;   // packs from one level to the next
  int y;       // the buffer
  int x;       // the levels of X that a product is reading
  int factor;  // the entries of R or B, in the order in which they are read
  int end;

  SKINNYQR_HOST_DEVICE constexpr LevelLayout(int n, int pack_width)
      : pitch(level_pitch(n)),
        y(gram_state(0, n)),
        x(y + level_buffer_depth * pitch),
        factor(x + level_buffer_height * pitch),
        end(factor + (n * n + pack_width - 1) / pack_width) {}
};

inline TileShape gram_with_level_buffer(int n, int real_bytes) {
  Tuning tuning;
  tuning.depth = level_buffer_depth;
  const int state = LevelLayout(n, host_pack_bytes / real_bytes).end;
  TileShape shape = shape_in_scratch({}, {n, state, real_bytes, real_bytes}, tuning);
  shape.y = HomeOfY::level_buffer;
  return shape;
}

}  // namespace skinnyqr::impl
