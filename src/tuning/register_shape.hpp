// Shapes whose tile lives in registers. Only one lane's block of the tile is fixed when a kernel is
// compiled; the number of lanes across the columns is not, so one kernel serves many widths.
#pragma once

#include <optional>

#include "tuning/tile_shape.hpp"

namespace skinnyqr::impl {

struct RegisterBlock {
  int columns;
  int depth;
  int warps;  // that fit in the registers of a CUDA multiprocessor
};

/// The deepest that do not spill, where 8 warps leave each lane 255 registers. Depth pays for each
/// reflector's square root and divisions.
constexpr RegisterBlock tsqr_block(Hardware hardware, int entry_bytes, bool complex) {
  if (hardware == Hardware::host) return {2, 6, 1};
  const int bytes = hardware == Hardware::hip ? 96 : entry_bytes == 8 && !complex ? 144 : 128;
  return {4, bytes / entry_bytes, 8};
}

/// A lane sums the triangle of its columns against another lane's, so a wide block needs few reads
/// for each multiply-add. A narrow one keeps enough loads in flight for a narrow matrix.
constexpr RegisterBlock wide_gram_block(Hardware hardware, int entry_bytes) {
  const int depth = entry_bytes == 4 ? 8 : hardware == Hardware::hip ? 2 : 4;
  return {entry_bytes == 16 ? 4 : 8, depth, 8};
}
constexpr RegisterBlock narrow_gram_block(Hardware hardware, int entry_bytes) {
  return {2, hardware == Hardware::host ? 4 : 64 / entry_bytes, 16};
}

/// Where the built-in shapes put the tile. The same kernels are right with a host's registers, but
/// no quicker: those are too few to pay for a tile's fixed costs.
constexpr bool prefers_registers(bool on_host) { return !on_host; }

/// The launch bound that keeps a kernel within its registers. An MI300X holds 8 waves of 64 lanes
/// with 256 registers each. A device with narrower waves fills the same bound with more of them.
constexpr int most_lanes(Hardware hardware, int warps) {
  return hardware == Hardware::hip ? 8 * 64 : hardware == Hardware::cuda ? warps * 32 : warps;
}

inline constexpr int column_address_bytes = 16;

inline constexpr int widest_gram_in_registers = 64;

struct RegisterNeeds {
  int columns = 0;  // the wider of what is read and what is made of it
  int entry_bytes = 0;
  int real_bytes = 0;
  int factor_rows = 0;  // of a Gram kernel's small operand
  bool triangular = false;
};

/// Each is empty if the matrix is too wide for it.
std::optional<TileShape> tsqr_in_registers(const DeviceLimits& device, const RegisterNeeds& needs);
std::optional<TileShape> gram_in_registers(const DeviceLimits& device, const RegisterNeeds& needs);

/// For a team that has a multiprocessor to itself, and folds `rows` rows into one triangle.
TileShape merge_in_registers(const DeviceLimits& device, const RegisterNeeds& needs, int rows);

}  // namespace skinnyqr::impl
