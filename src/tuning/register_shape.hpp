// The shapes of GPU tiles that are kept in registers, for runtime/pass_shapes.hpp and the kernel
// dispatch. Only one lane's block of the tile is fixed at compile time. The number of lanes that
// share a row is chosen at launch, so one kernel handles many widths. kernels/registers/lane.hpp
// shows the layout.
#pragma once

#include <array>
#include <optional>

#include "tuning/tile_shape.hpp"

namespace skinnyqr::impl {

/// The part of a tile that one lane holds: `depth` rows of `columns` columns.
struct RegisterBlock {
  int columns;
  int depth;
  int warps;  // that fit in the registers of a CUDA multiprocessor; per team on matrix cores
};

/// TSQR's block: as deep as fits when 8 warps leave each lane 255 registers. A lane of an Intel GPU
/// has half as many. docs/kernels.md says which blocks compile without a spill. A deeper block
/// spreads the cost of each reflector's square root and divisions over more rows.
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

/// Whether the kernels use matrix cores. Complex numbers would need more sums than a lane has
/// registers.
constexpr bool has_matrix_cores(Hardware hardware, bool complex) {
  return hardware == Hardware::cdna && !complex;
}

/// The Gram kernel's two blocks. A lane multiplies one lane's columns by another's, so a wide block
/// needs few scratch reads per multiply-add. A narrow block keeps enough loads in flight for a
/// narrow matrix. With matrix cores, these blocks by default handle only up to 8 columns. Such a
/// matrix would leave at least half of the cores' 16 columns idle.
constexpr RegisterBlock wide_gram_block(Hardware hardware, int entry_bytes, bool complex) {
  if (has_matrix_cores(hardware, complex)) return {4, 32 / entry_bytes, 8};
  if (hardware == Hardware::sycl) return {4, entry_bytes == 4 ? 4 : 2, 8};
  const int depth = entry_bytes == 4 ? 8 : hardware == Hardware::cuda ? 4 : 2;
  return {entry_bytes == 16 ? 4 : 8, depth, 8};
}
constexpr RegisterBlock narrow_gram_block(int entry_bytes) { return {2, 64 / entry_bytes, 16}; }

/// The launch bound, in lanes, that keeps a kernel within its registers. An MI300X's compute unit
/// holds 8 warps of 64 lanes with 256 registers each. A device with narrower warps fills the same
/// bound with more of them. SYCL has no launch bounds, so there the value only limits a team's
/// size.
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

/// The size of a ColumnAddress in kernels/registers/tile_loader.hpp.
inline constexpr int column_address_bytes = 16;

inline constexpr int widest_gram_in_registers = 64;
/// On CUDA and CDNA, further kernels keep real tiles in registers up to this width.
inline constexpr int widest_real_gram = 128;

/// Whether there is a "streamed" Gram kernel, for more than widest_gram_in_registers columns. It is
/// the register kernel on 16 x 16 lanes, with R or B passing through scratch a few rows at a time.
constexpr bool has_streamed_gram(Hardware hardware, bool complex) {
  return hardware == Hardware::cuda && !complex;
}
inline constexpr int streamed_gram_lanes = 16;

/// The streamed kernel's block. A lane's entries of a row must fill whole bundles. The block also
/// leaves registers for the rows that are being prefetched.
constexpr RegisterBlock streamed_gram_block(int columns, int entry_bytes) {
  if (entry_bytes == 4) return {8, 8, 8};
  return columns <= 6 * streamed_gram_lanes ? RegisterBlock{6, 6, 8} : RegisterBlock{8, 2, 8};
}

/// The blocks for the matrix cores, for up to 64, 80 and 128 columns. Each warp holds all the sums,
/// so a wider block is shallower, and the widest leaves room for half as many warps. The middle one
/// keeps all the warps for a least-squares fit on 64 columns, or 65 with its right-hand side.
inline constexpr std::array<RegisterBlock, 3> matrix_core_blocks{{{4, 8, 8}, {5, 4, 8}, {8, 4, 4}}};
static_assert(matrix_core_blocks.back().columns * matrix_core_width == widest_real_gram);

/// The entries from one column of a diagonal block of R to the next, in scratch. They make an odd
/// number of bundles, to avoid bank conflicts.
SKINNYQR_HOST_DEVICE constexpr int diagonal_block_pitch(int entry_bytes) {
  return matrix_core_width + bundle_bytes / entry_bytes;
}

/// Overrides the part of a shape that is chosen at launch, for the tests and
/// perf_tests/tile_sweep.cpp. All zeros leave the choice to the built-in rules.
struct RegisterTuning {
  int threads = 0;  // warps per team
  /// Lanes per stack. A Gram kernel uses its narrow block if this many such blocks hold a row.
  int column_lanes = 0;
  int triangles = 0;  // TSQR's running factors per team; must be 1 for a Gram kernel
};

/// What a pass asks of a tile in registers.
struct RegisterNeeds {
  int columns = 0;  // of X or of Y, whichever is wider
  int entry_bytes = 0;
  int real_bytes = 0;
  int factor_rows = 0;  // of a Gram kernel's R or B
  bool triangular = false;
  RegisterTuning tuning = {};

  bool is_complex() const { return entry_bytes != real_bytes; }
};

/// How many teams of this shape a multiprocessor has scratch for.
int resident_by_scratch(const DeviceLimits& device, const TileShape& shape);
/// The largest scratch request per team that lets `teams` teams share a multiprocessor.
int scratch_for_each(const DeviceLimits& device, int teams, int threads);

/// Both return nothing if the matrix is too wide for registers, or if the tuning does not fit.
std::optional<TileShape> tsqr_in_registers(const DeviceLimits& device, const RegisterNeeds& needs);
std::optional<TileShape> gram_in_registers(const DeviceLimits& device, const RegisterNeeds& needs);

/// The shape for merging TSQR's factors. The team has a multiprocessor to itself, and folds `rows`
/// rows into one triangle.
TileShape merge_in_registers(const DeviceLimits& device, const RegisterNeeds& needs, int rows);

}  // namespace skinnyqr::impl
