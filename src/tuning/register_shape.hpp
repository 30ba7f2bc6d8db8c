// Shapes whose tile lives in registers. Only one lane's block of the tile is fixed when a kernel is
// compiled; the number of lanes across the columns is not, so one kernel serves many widths.
#pragma once

#include <array>
#include <optional>

#include "tuning/tile_shape.hpp"

namespace skinnyqr::impl {

struct RegisterBlock {
  int columns;
  int depth;
  int warps;  // that fit in the registers of a CUDA multiprocessor
};

/// The deepest that do not spill, where 8 warps leave each lane 255 registers. A lane of an Intel
/// GPU has half as many. Depth pays for each reflector's square root and divisions.
constexpr RegisterBlock tsqr_block(Hardware hardware, int entry_bytes, bool complex) {
  switch (hardware) {
    case Hardware::cuda:
      return {4, (entry_bytes == 8 && !complex ? 144 : 128) / entry_bytes, 8};
    case Hardware::hip:
      return {4, 96 / entry_bytes, 8};
    case Hardware::cdna:
      return {4, (complex ? 96 : entry_bytes == 8 ? 128 : 112) / entry_bytes, 8};
    case Hardware::sycl:
      return {4, 48 / entry_bytes, 8};
    case Hardware::host:
      break;
  }
  return {};  // the host keeps no tile in registers
}

/// Complex numbers would need more sums than a lane has registers.
constexpr bool has_matrix_cores(Hardware hardware, bool complex) {
  return hardware == Hardware::cdna && !complex;
}

/// A lane sums the triangle of its columns against another lane's, so a wide block needs few reads
/// for each multiply-add. A narrow one keeps enough loads in flight for a narrow matrix. Beside
/// matrix cores, both serve only what would leave half of those idle.
constexpr RegisterBlock wide_gram_block(Hardware hardware, int entry_bytes, bool complex) {
  if (has_matrix_cores(hardware, complex)) return {4, 32 / entry_bytes, 8};
  if (hardware == Hardware::sycl) return {4, entry_bytes == 4 ? 4 : 2, 8};
  const int depth = entry_bytes == 4 ? 8 : hardware == Hardware::cuda ? 4 : 2;
  return {entry_bytes == 16 ? 4 : 8, depth, 8};
}
constexpr RegisterBlock narrow_gram_block(int entry_bytes) { return {2, 64 / entry_bytes, 16}; }

/// The launch bound that keeps a kernel within its registers. An MI300X holds 8 waves of 64 lanes
/// with 256 registers each. A device with narrower waves fills the same bound with more of them.
/// SYCL has no such bound, so there it only limits a team.
constexpr int most_lanes(Hardware hardware, int warps) {
  switch (hardware) {
    case Hardware::cuda:
      return warps * 32;
    case Hardware::hip:
    case Hardware::cdna:
      return 8 * 64;
    case Hardware::sycl:
      return 512;
    case Hardware::host:
      break;
  }
  return warps;
}

inline constexpr int column_address_bytes = 16;

inline constexpr int widest_gram_in_registers = 64;
/// For real numbers, kernels of their own take up to twice as many columns.
inline constexpr int widest_real_gram = 128;

/// On CUDA that is the same kernel on 16 x 16 lanes, with its small operand streamed through
/// scratch.
constexpr bool has_streamed_gram(Hardware hardware, bool complex) {
  return hardware == Hardware::cuda && !complex;
}
inline constexpr int streamed_gram_lanes = 16;

/// A lane's columns are whole bundles. The rows that are on their way take registers too.
constexpr RegisterBlock streamed_gram_block(int columns, int entry_bytes) {
  if (entry_bytes == 4) return {8, 8, 8};
  return columns <= 6 * streamed_gram_lanes ? RegisterBlock{6, 6, 8} : RegisterBlock{8, 2, 8};
}

/// A wave holds all the sums, so a wider block is shallower, and the widest leaves room for half as
/// many waves. The middle one spares a fit on 64 columns that step.
inline constexpr std::array<RegisterBlock, 3> matrix_core_blocks{{{4, 8, 8}, {5, 4, 8}, {8, 4, 4}}};
static_assert(matrix_core_blocks.back().columns * matrix_core_width == widest_real_gram);

/// From one column of a diagonal block of R to the next, in scratch. An odd number of bundles
/// spreads the lanes over the banks.
SKINNYQR_HOST_DEVICE constexpr int diagonal_block_pitch(int entry_bytes) {
  return matrix_core_width + bundle_bytes / entry_bytes;
}

/// The part of a shape that is chosen at launch. All zero leaves it to the built-in rules.
struct RegisterTuning {
  int threads = 0;
  /// A Gram kernel takes its narrow block if this many of those hold a row.
  int column_lanes = 0;
  int triangles = 0;  // 1 in a Gram kernel
};

struct RegisterNeeds {
  int columns = 0;  // the wider of what is read and what is made of it
  int entry_bytes = 0;
  int real_bytes = 0;
  int factor_rows = 0;  // of a Gram kernel's small operand
  bool triangular = false;
  RegisterTuning tuning = {};

  bool is_complex() const { return entry_bytes != real_bytes; }
};

/// How many teams of this shape a multiprocessor has scratch for.
int resident_by_scratch(const DeviceLimits& device, const TileShape& shape);
/// The opposite: the most that each may ask for.
int scratch_for_each(const DeviceLimits& device, int teams, int threads);

/// Each is empty if the matrix is too wide for it, or if the tuning does not fit.
std::optional<TileShape> tsqr_in_registers(const DeviceLimits& device, const RegisterNeeds& needs);
std::optional<TileShape> gram_in_registers(const DeviceLimits& device, const RegisterNeeds& needs);

/// For a team that has a multiprocessor to itself, and folds `rows` rows into one triangle.
TileShape merge_in_registers(const DeviceLimits& device, const RegisterNeeds& needs, int rows);

}  // namespace skinnyqr::impl
