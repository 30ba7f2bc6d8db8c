// CPU only: the shapes of the TSQR and Gram kernels for wide matrices (kernels/strips), for
// runtime/pass_shapes.hpp. Their tile is transposed: a pack (SIMD vector) holds adjacent columns of
// one row, so a team needs only one running result. An ordinary tile needs one per element of a
// pack, which would outgrow the caches. kernels/strips/tile.hpp defines pack column and strip.
#pragma once

#include "tuning/fused_shape.hpp"

namespace skinnyqr::impl {

/// Rows per tile: a multiple of host_slab_depth packs at every pack width, and few enough that a
/// strip fits in L1.
inline constexpr int strip_rows = 96;
/// Packs from one pack column to the next. An odd number uses all the cache's sets.
inline constexpr int strip_pitch = strip_rows + 1;

/// The block of sums that the inner loops keep in registers, for packs of Width entries.
template <int Width, bool IsComplex>
struct StripBlocking {
  static constexpr int widest_panel = (has_many_registers ? 8 : 4) / (IsComplex ? 2 : 1);
  /// Columns that are applied to a strip in one loop over its rows. They are in one pack column.
  static constexpr int panel = Width < widest_panel ? Width : widest_panel;
  /// Pack columns per strip.
  static constexpr int packs = IsComplex ? (has_many_registers ? 3 : 2)
                               : has_many_registers && panel < widest_panel ? 6
                                                                            : 3;
};

/// Whether a CPU should use strips for n columns.
bool prefers_strips(int n, int entry_bytes, int real_bytes);

/// Up to this width, a real Y = X / R is computed before the transposition (SolveByLevels), since
/// the rows being solved fit in 3/4 of L1. Only 64-byte packs need that: with narrower ones, R's
/// diagonal blocks are smaller and cost little in the strips.
inline constexpr int widest_solve_by_levels =
    has_many_registers && host_pack_bytes == 64
        ? host_l1_bytes * 3 / 4 / (level_buffer_height * host_pack_bytes)
        : 0;

struct StripNeeds {
  int columns = 0;  // of the operand
  int entry_bytes = 0;
  int real_bytes = 0;
};

TileShape tsqr_in_strips(const StripNeeds& needs);
/// If `product_columns` is positive, Y = X B has that many columns.
TileShape gram_in_strips(const StripNeeds& needs, bool solves, int product_columns = 0);

}  // namespace skinnyqr::impl
