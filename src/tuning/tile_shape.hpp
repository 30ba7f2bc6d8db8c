// The shape of a team and of its tile, and the block sizes of the inner loops.
// runtime/pass_shapes.hpp chooses a shape for each pass. See "Terms" in docs/kernels.md for pack,
// level, sweep and panel.
//
// CPUs and GPUs share the kernels' functors and the methods, but normally run different inner
// loops. A CPU has few registers, but SIMD vectors and large caches, so it sweeps a tile that is in
// cache (kernels/scratch and kernels/strips). A GPU has a large register file and little scratch
// per warp, so it keeps the tile in registers (kernels/registers and kernels/matrix_cores). Only
// the loops in kernels/scratch run on both.
#pragma once

#include <skinnyqr/types.hpp>

#include <cstddef>

#include "portability/divide_up.hpp"
#include "portability/hardware.hpp"

namespace skinnyqr::impl {

inline constexpr int max_gpu_team = 256;        // threads times lanes, for a tile in scratch
inline constexpr int most_resident_teams = 16;  // per multiprocessor, in one launch

/// The host reads a basis V in place if Y has at most this many columns. For a wider Y, a copy of V
/// is faster in a pass that both updates Y and computes V^H Y.
inline constexpr int narrow_block = 8;
/// The columns of V that fit in 32 registers in a sweep that takes narrow_block columns of Y.
inline constexpr int narrow_group = 3;

inline constexpr bool has_many_registers = host_vector_registers >= 32;

/// How many columns and rows the sweeps over a tile in scratch hold in registers at once.
template <bool OnHost, bool IsComplex>
struct Blocking {
  /// The reflectors that TSQR applies together, and also the columns per block of a solve.
  static constexpr int panel = IsComplex ? 2 : 4;
  /// The largest width of TSQR's last panel. Its reflectors are not kept, so more columns fit.
  static constexpr int last_panel = !OnHost ? panel : IsComplex ? 3 : 2 * panel;
  /// The columns that one sweep applies a panel to.
  static constexpr int group = !OnHost ? 2 : has_many_registers ? 4 : IsComplex ? 2 : 3;
  /// The columns that one sweep of a Gram kernel multiplies by a group.
  static constexpr int strip = OnHost && has_many_registers && !IsComplex ? 6 : panel;
  /// The columns of Y that one sweep multiplies by a few columns of a basis.
  static constexpr int beside_basis = strip > panel ? narrow_block : panel;
  /// The levels that a solve works on together.
  static constexpr int solve_rows = !OnHost ? 1 : IsComplex ? 2 : has_many_registers ? 6 : 3;
  /// The largest width of a solve's first block. If wider than a panel, it takes fewer levels.
  static constexpr int first_block = !OnHost || IsComplex ? panel : has_many_registers ? 7 : 6;
  /// Beyond these widths, a product or solve finishes a few rows at a time, which keeps them in L1.
  static constexpr int widest_product_by_columns = has_many_registers ? 12 : max_columns;
  static constexpr int widest_solve_by_columns =
      has_many_registers && host_l1_bytes >= 48 * 1024 ? 32 : widest_product_by_columns;
  /// Independent sums that hide the latency of a multiply-add.
  static constexpr int chains = OnHost ? 2 : 1;
};

/// The levels per slab. A host tile is a whole number of slabs, so that every solve_rows and chains
/// divides its depth.
inline constexpr int host_slab_depth = 6;

/// A host tile's columns are a fixed distance apart, so that a sweep reaches them all from one
/// address. The distance is an odd number of cache lines, or of packs if those are larger, which
/// spreads the columns over the cache's sets. host_column_pitch is that distance in packs, and
/// host_column_depth is the largest depth of a tile with more than one column.
inline constexpr int host_column_depth = 48 * 64 / host_pack_bytes;
constexpr int host_column_pitch(int pack_bytes) {
  return host_column_depth + (pack_bytes < 64 ? 64 / pack_bytes : 1);
}

/// What a kernel's inner loops do, which sets the depth of a host tile.
enum class Sweeps { householder, short_householder, gram, basis };

/// Whether the host's TSQR of a real matrix is so memory-bound that shorter tiles are faster. They
/// keep the memory streams steadier, but need more reflectors.
inline bool prefers_short_sweeps(Index rows, int n, int entry_bytes) {
  return n >= 3 && n <= 7 && rows * n * entry_bytes >= Index(32) << 20U;
}

/// The entries of a running [V Y]^H Y, counting only the upper triangle of Y^H Y.
SKINNYQR_HOST_DEVICE constexpr int gram_state(int basis, int n) {
  return basis * n + n * (n + 1) / 2;
}

/// What a pass asks of a tile in scratch.
struct TileNeeds {
  int columns = 0;      // of the tile
  int state = 0;        // entries of one running result
  int entry_bytes = 0;  // of one scalar
  int real_bytes = 0;
  Sweeps sweeps = Sweeps::gram;
  int swept = 8;  // the largest number of columns that one host sweep reads
};

/// How a tile in registers is distributed over a team. A thread is a whole warp. A stack is
/// column_lanes adjacent lanes that together hold complete rows. Its lane c has every
/// column_lanes-th column from c on. kernels/registers/lane.hpp has a picture.
struct LaneGrid {
  int columns = 0;       // per lane; 0 if the tile is not in registers
  int column_lanes = 1;  // lanes per stack
  int triangles = 1;     // TSQR's running factors per team; adjacent stacks share one
  int resident = 0;      // teams that a multiprocessor holds at once; 0 if unknown
  bool on_matrix_cores = false;
  bool streams_factor = false;  // whether a Gram kernel's R or B is too large for scratch
  /// Whether pairs of stacks take their lanes in turn. In the simulated H100, a scratch load is
  /// twice as fast if the lanes read the same addresses in pairs, one or two lanes apart. With
  /// alternating stacks that holds for all of a Gram kernel's loads, since each address is the same
  /// either for a whole stack, or for lane c of every stack.
  bool stacks_alternate = false;
  /// Where each part of the scratch starts, in bytes. The loader's column addresses come first.
  /// `pivots` has each stack's broadcast column, `exchange` the rows or sums that lanes pass to
  /// each other, `inverses` the reciprocals of R's diagonal, and `small_matrix` TSQR's triangles, R
  /// or B.
  int pivots = 0, exchange = 0, inverses = 0, small_matrix = 0;
};

/// Where each part of a tile in strips starts, in packs from the running triangle.
struct StripLayout {
  int x = 0;      // the tile; 0 if it is not in strips
  int y = 0;      // the result of a product X B; without one, the same as x
  int small = 0;  // TSQR's reflectors, or a Gram kernel's R or B
};

/// Where a Gram kernel on the host keeps Y. See fused_shape.hpp and strip_shape.hpp.
enum class HomeOfY { tile, registers, level_buffer };

/// The shape of a team, its tile and its scratch. A tile has stacks * depth packs per column. For a
/// tile in scratch, a stack is one thread's rows, and each element of a pack has its own running
/// result.
struct TileShape {
  int threads = 1;
  int lanes = 1;
  int stacks = 1;
  int width = 1;         // entries per pack
  int depth = 1;         // levels: packs per column, in each stack
  int column_pitch = 1;  // packs from one column to the next
  int tile_packs = 0;
  int lead = 0;   // how many rows ahead the host prefetches; 0 for one tile
  int state = 0;  // packs from one thread's running result to the next
  bool state_in_scratch = true;
  HomeOfY y = HomeOfY::tile;
  int panel = 0;  // the largest number of V's columns in the rectangular kernel's tile
  LaneGrid grid;
  StripLayout strips;
  std::size_t scratch_bytes = 0;

  bool in_registers() const { return grid.columns > 0; }
  bool in_strips() const { return strips.x > 0; }
  int rows() const { return stacks * depth * width; }
  /// The scratch that a launch requests, which includes room to align it.
  std::size_t scratch_request() const { return scratch_bytes + scratch_alignment; }
};

inline bool is_tuned(const Tuning& tuning) {
  return tuning.threads != 0 || tuning.lanes != 0 || tuning.depth != 0;
}

/// Returns `device` unchanged. Throws std::runtime_error, naming the limit at fault, if some call
/// would find no shape that fits the device.
DeviceLimits supported(const DeviceLimits& device);

/// Chooses the shape of a tile in scratch. Throws std::invalid_argument if the tuning does not fit
/// the device.
TileShape shape_in_scratch(const DeviceLimits& device, const TileNeeds& needs,
                           const Tuning& tuning);

}  // namespace skinnyqr::impl
