// The rectangular kernel's shapes on CPUs and GPUs, for runtime/pass_shapes.hpp and kernels/panels:
// how many columns of the basis V make a panel, and how a GPU team divides its tile. A strip is a
// few adjacent columns of Y, and a bundle is 16 bytes of one column.
#pragma once

#include "tuning/tile_shape.hpp"

namespace skinnyqr::impl {

/// The total lanes of the teams on one multiprocessor. On CUDA this leaves 128 registers per lane.
inline constexpr int resident_panel_lanes = 512;

/// A CPU writes a Y of at least this size past the caches, unless it also reads that Y.
inline constexpr Index least_streamed_bytes = 32 << 20;

/// From this many columns of V on, the loops over V take most of a CPU's time.
inline constexpr int wide_basis = 32;

/// Whether a CPU handles all n columns of Y in one walk over V's k columns. With more than a few
/// columns, Y^H Y then outgrows the registers, a cost that only a wide V makes up for.
template <bool IsComplex>
SKINNYQR_HOST_DEVICE constexpr bool is_one_strip(Index k, int n) {
  using Host = Blocking<true, IsComplex>;
  return n <= (k >= wide_basis ? Host::beside_basis : Host::panel);
}

/// A GPU thread sums the products of panel_group columns of V with panel_strip columns of Y.
inline constexpr int panel_strip = 4;
SKINNYQR_HOST_DEVICE constexpr int panel_group(int entry_bytes) {
  return entry_bytes == 16 ? 2 : 4;
}

/// The entries of scratch reserved for an n x n R. An R with none is read from global memory.
SKINNYQR_HOST_DEVICE constexpr int room_for_triangle(int n) {
  return n <= 16 ? (n * n + 3) / 4 * 4 : 0;
}

/// A GPU tile's depth and leading dimension in bundles, given `room` bundles per column. Where
/// possible, the depth is a multiple of 64 or 32 bytes, and the leading dimension is odd, which
/// spreads the columns over the banks.
SKINNYQR_HOST_DEVICE constexpr int depth_in_bundles(int room) {
  return room > 8 ? (room - 1) / 4 * 4 : room >= 6 ? 6 : room == 5 ? 4 : room;
}
SKINNYQR_HOST_DEVICE constexpr int pitch_in_bundles(int room) {
  return depth_in_bundles(room) < room ? depth_in_bundles(room) + 1 : room;
}

struct PanelNeeds {
  Index basis = 0;  // the columns of V
  int block = 0;    // the columns of Y
  int entry_bytes = 0;
  int real_bytes = 0;
  bool updates = false;   // whether to leave room for C
  bool measures = false;  // whether the pass sums products
};

/// `tuning` affects only a CPU's shape.
TileShape shape_in_panels(const DeviceLimits& device, const PanelNeeds& needs,
                          const Tuning& tuning);

}  // namespace skinnyqr::impl
