// Chooses the rectangular kernel's panel width, tile depth and team size. See panel_shape.hpp.
#include "tuning/panel_shape.hpp"

#include <algorithm>

#include "tuning/register_shape.hpp"

namespace skinnyqr::impl {
namespace {

/// A tile with this many columns of V stays in L2, with Y, from the update to the products.
constexpr Index widest_host_panel = 256;

TileShape host_panels(const DeviceLimits& device, const PanelNeeds& needs, const Tuning& tuning) {
  const int panel = int(std::clamp<Index>(needs.basis, 1, widest_host_panel)), n = needs.block;
  TileNeeds tile{panel + n, needs.measures ? gram_state(panel, n) : 0, needs.entry_bytes,
                 needs.real_bytes, n <= narrow_block ? Sweeps::basis : Sweeps::gram};
  if (needs.entry_bytes == needs.real_bytes && is_one_strip<false>(panel, n))
    tile.swept = std::max(tile.swept, n + narrow_group);
  TileShape shape = shape_in_scratch(device, tile, tuning);
  shape.panel = panel;
  return shape;
}

/// Returns the widest panel for which `entries` of scratch hold R, the panel's rows of C, and
/// `bundles` bundles of each column of the panel and of Y.
int widest_panel(const PanelNeeds& needs, int entries, int bundles) {
  const int size = bundle_bytes / needs.entry_bytes, n = needs.block;
  const int row_of_c = !needs.updates ? 0 : n == 1 ? 1 : divide_up(n, panel_strip) * panel_strip;
  return (entries - room_for_triangle(n) - (size - 1) - n * bundles * size) /
         (bundles * size + row_of_c);
}

TileShape gpu_panels(const DeviceLimits& device, const PanelNeeds& needs) {
  const int n = needs.block, size = bundle_bytes / needs.entry_bytes;
  const auto with_threads = [&](int threads) {
    TileShape shape;
    shape.threads = threads;
    const int teams = resident_panel_lanes / threads;
    const int share = std::min(device.scratch_bytes, scratch_for_each(device, teams, threads));
    // A team needs at least a row of Y, a row of C and an entry of V.
    const int least = (2 * max_columns + 1) * bundle_bytes;
    shape.scratch_bytes =
        std::max((share - int(scratch_alignment)) / bundle_bytes * bundle_bytes, least);
    shape.tile_packs = int(shape.scratch_bytes) / needs.entry_bytes;
    shape.grid.resident = std::clamp(resident_by_scratch(device, shape), 1, teams);

    // Memory delivers runs of 128 bytes well: 8 bundles, plus 1 of padding. Columns are shorter
    // only if that lets V be a single panel, or if Y is so wide that no more fits.
    int bundles = widest_panel(needs, shape.tile_packs, 6) >= needs.basis ? 6 : 9;
    while (bundles > 1 &&
           widest_panel(needs, shape.tile_packs, bundles) < std::min<Index>(needs.basis, 16))
      bundles = bundles == 9 ? 6 : bundles - 1;
    shape.panel = int(std::clamp<Index>(
        std::min<Index>(needs.basis, widest_panel(needs, shape.tile_packs, bundles)), 1,
        max_columns));
    while (widest_panel(needs, shape.tile_packs, bundles + 1) >= shape.panel) ++bundles;
    shape.depth = depth_in_bundles(bundles) * size;
    return shape;
  };
  const TileShape usual = with_threads(device.lanes == 64 ? 256 : 128);
  // Use the larger team if the usual one has fewer threads than there are blocks of products.
  const int blocks =
      divide_up(usual.panel + n, panel_group(needs.entry_bytes)) * divide_up(n, panel_strip);
  return needs.measures && blocks > usual.threads ? with_threads(256) : usual;
}

}  // namespace

TileShape shape_in_panels(const DeviceLimits& device, const PanelNeeds& needs,
                          const Tuning& tuning) {
  return device.hardware == Hardware::host ? host_panels(device, needs, tuning)
                                           : gpu_panels(device, needs);
}

}  // namespace skinnyqr::impl
