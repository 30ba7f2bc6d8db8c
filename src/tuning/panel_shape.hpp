// The rectangular kernel's shapes: how much of V makes a panel, and how a GPU's team shares it.
#pragma once

#include "tuning/tile_shape.hpp"

namespace skinnyqr::impl {

/// The lanes of all the teams on one multiprocessor, which leaves each 128 registers on CUDA.
inline constexpr int resident_panel_lanes = 512;

/// The host writes a new Y of this size past the caches.
inline constexpr Index least_streamed_bytes = 32 << 20;

/// From this width on, the host's sweeps over V take most of a pass.
inline constexpr int wide_basis = 32;

/// Whether the host takes all n columns of Y against V in one walk. For more than a few, Y^H Y then
/// outgrows the registers, which only a wide V makes up for.
template <bool IsComplex>
SKINNYQR_HOST_DEVICE constexpr bool is_one_strip(Index k, int n) {
  using Host = Blocking<true, IsComplex>;
  return n <= (k >= wide_basis ? Host::beside_basis : Host::panel);
}

/// A GPU's thread sums a group of V's columns against a strip of Y's.
inline constexpr int panel_strip = 4;
SKINNYQR_HOST_DEVICE constexpr int panel_group(int entry_bytes) {
  return entry_bytes == 16 ? 2 : 4;
}

/// The entries of scratch that hold R. A larger one is read from memory.
SKINNYQR_HOST_DEVICE constexpr int room_for_triangle(int n) {
  return n <= 16 ? (n * n + 3) / 4 * 4 : 0;
}

/// The depth of a tile whose columns each have this much room. As far as it can be, it is whole
/// runs of 64 or 32 bytes, and the pitch is odd, which spreads the columns over the banks.
SKINNYQR_HOST_DEVICE constexpr int depth_in_bundles(int room) {
  return room > 8 ? (room - 1) / 4 * 4 : room >= 6 ? 6 : room == 5 ? 4 : room;
}
SKINNYQR_HOST_DEVICE constexpr int pitch_in_bundles(int room) {
  return depth_in_bundles(room) < room ? depth_in_bundles(room) + 1 : room;
}

struct PanelNeeds {
  Index basis = 0;  // the columns of V
  int block = 0;    // those of Y
  int entry_bytes = 0;
  int real_bytes = 0;
  bool updates = false;
  bool measures = false;
};

/// Only the host's shape follows a tuning.
TileShape shape_in_panels(const DeviceLimits& device, const PanelNeeds& needs,
                          const Tuning& tuning);

}  // namespace skinnyqr::impl
