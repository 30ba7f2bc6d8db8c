// The host's shape for wide matrices. Its packs run along the tile's rows, so a team needs only one
// running result. With one for each element of a pack, wide matrices would outgrow the caches.
#pragma once

#include "tuning/fused_shape.hpp"

namespace skinnyqr::impl {

/// The rows of a tile. It is a whole number of slabs at every pack width, and a strip of it fits in
/// L1.
inline constexpr int strip_rows = 96;
/// Packs from one pack's worth of columns to the next. An odd number uses all the cache's sets.
inline constexpr int strip_pitch = strip_rows + 1;

/// The register block of the sweeps, for packs of Width entries.
template <int Width, bool IsComplex>
struct StripBlocking {
  static constexpr int widest_panel = (has_many_registers ? 8 : 4) / (IsComplex ? 2 : 1);
  /// Columns that act on a strip in one sweep. They lie in one pack.
  static constexpr int panel = Width < widest_panel ? Width : widest_panel;
  /// Packs across a strip.
  static constexpr int packs = IsComplex ? (has_many_registers ? 3 : 2)
                               : has_many_registers && panel < widest_panel ? 6
                                                                            : 3;
};

/// Whether the host takes n columns in strips.
bool prefers_strips(int n, int entry_bytes, int real_bytes);

/// Up to this width a real Y = X / R is made before the transposition, since the levels in hand
/// leave room in L1. Narrower packs have smaller diagonal blocks, which cost little in the strips.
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
/// With `product_columns`, Y is a product and has that many.
TileShape gram_in_strips(const StripNeeds& needs, bool solves, int product_columns = 0);

}  // namespace skinnyqr::impl
