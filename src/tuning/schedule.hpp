// The limits within which Reduction (runtime/reduction.hpp) divides a pass among teams and merges
// their results, on CPUs and GPUs.
#pragma once

#include "tuning/tile_shape.hpp"

namespace skinnyqr::impl {

/// How a pass is cut into teams, launches and merges.
struct Schedule {
  int teams = 1;   // the largest number of teams in one launch
  int spread = 1;  // the largest number of teams that a small matrix is divided among
  int chain = 1;   // the limit on tiles per running result, which bounds its rounding error
  /// A running result is worth merging from this many rows per column on.
  int least_rows_per_column = 1;
  int fan_in = 2;  // the smallest number of results that one team merges
};

/// The default shape gives the largest value of `teams` that any shape can have.
inline Schedule choose_schedule(const DeviceLimits& device, const TileShape& shape = {}) {
  // The host's schedule does not depend on the thread count, so neither do the results' bits.
  if (shape.in_strips()) return {512, 128, 256, 16, 4};
  if (device.hardware == Hardware::host) return {512, 128, 64, 16, 16};
  // A GPU launch has as many teams as can be resident at once, where that number is known.
  const int teams = (shape.grid.resident > 0 ? shape.grid.resident : most_resident_teams) *
                    device.multiprocessors;
  return {teams, teams, 256, 4, 4};
}

}  // namespace skinnyqr::impl
