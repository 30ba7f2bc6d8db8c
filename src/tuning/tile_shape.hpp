// All that differs between back ends: the shape of a team and of its tile.
#pragma once

#include <skinnyqr/types.hpp>

#include <cstddef>

#include "portability/divide_up.hpp"
#include "portability/hardware.hpp"

namespace skinnyqr::impl {

inline constexpr int max_gpu_team = 256;        // threads times lanes, for a tile in scratch
inline constexpr int most_resident_teams = 16;  // that a launch gives each multiprocessor

/// The host reads a basis where it lies if it meets at most this many columns. For more, a copy
/// pays in a pass that both updates them and measures them.
inline constexpr int narrow_block = 8;
/// A sweep that takes so wide a block has room in 32 registers for this many columns of the basis.
inline constexpr int narrow_group = 3;

inline constexpr bool has_many_registers = host_vector_registers >= 32;

/// The register blocks of the inner loops.
template <bool OnHost, bool IsComplex>
struct Blocking {
  /// Reflectors applied together; also the columns in a block of a solve.
  static constexpr int panel = IsComplex ? 2 : 4;
  /// The last panel keeps no reflectors, so the registers hold a wider one.
  static constexpr int last_panel = !OnHost ? panel : IsComplex ? 3 : 2 * panel;
  /// Columns that meet a panel in one sweep.
  static constexpr int group = !OnHost ? 2 : has_many_registers ? 4 : IsComplex ? 2 : 3;
  /// Columns of a Gram matrix that meet a group in one sweep.
  static constexpr int strip = OnHost && has_many_registers && !IsComplex ? 6 : panel;
  /// Columns of a block that meet a few of a basis in one sweep.
  static constexpr int beside_basis = strip > panel ? narrow_block : panel;
  /// Packs of rows that a solve carries together.
  static constexpr int solve_rows = !OnHost ? 1 : IsComplex ? 2 : has_many_registers ? 6 : 3;
  /// The most columns in a solve's first block, which then carries fewer rows.
  static constexpr int first_block = !OnHost || IsComplex ? panel : has_many_registers ? 7 : 6;
  /// A wider product or solve goes a few rows at a time, which keeps them in L1.
  static constexpr int widest_product_by_columns = has_many_registers ? 12 : max_columns;
  static constexpr int widest_solve_by_columns =
      has_many_registers && host_l1_bytes >= 48 * 1024 ? 32 : widest_product_by_columns;
  /// Independent sums that hide the latency of a multiply-add.
  static constexpr int chains = OnHost ? 2 : 1;
};

/// A host tile is a whole number of slabs this many packs deep: a multiple of every solve_rows and
/// chains.
inline constexpr int host_slab_depth = 6;

/// A host tile's columns are a fixed distance apart, so that a sweep reaches them all from one
/// address. It is an odd number of cache lines, which uses all the cache's sets.
inline constexpr int host_column_depth = 48 * 64 / host_pack_bytes;
constexpr int host_column_pitch(int pack_bytes) {
  return host_column_depth + (pack_bytes < 64 ? 64 / pack_bytes : 1);
}

/// What a kernel's inner loops do, which sets the depth of a host tile.
enum class Sweeps { householder, short_householder, gram, basis };

/// Whether the host's TSQR of a real matrix is so bound by memory that short sweeps pay. They
/// keep the streams steadier, but make more reflectors.
inline bool prefers_short_sweeps(Index rows, int n, int entry_bytes) {
  return n >= 3 && n <= 7 && rows * n * entry_bytes >= Index(32) << 20U;
}

/// Entries of a running [V Y]^H Y, down to its diagonal.
SKINNYQR_HOST_DEVICE constexpr int gram_state(int basis, int n) {
  return basis * n + n * (n + 1) / 2;
}

/// What a kernel keeps in scratch, if its tile lives there.
struct TileNeeds {
  int columns = 0;      // of the tile
  int state = 0;        // entries of one running result
  int entry_bytes = 0;  // of one scalar
  int real_bytes = 0;
  Sweeps sweeps = Sweeps::gram;
  int swept = 8;  // the most columns in one of the host's sweeps
};

/// How a tile in registers is dealt out. A thread is a whole warp. Each column_lanes neighbouring
/// lanes make a stack, which holds whole rows: its lane c has the columns c, c + column_lanes, ...
/// So all lanes keep working as a triangle narrows.
struct LaneGrid {
  int columns = 0;  // a lane; 0 if the tile lives in scratch
  int column_lanes = 1;
  int triangles = 1;  // running factors a team, each fed by as many neighbouring stacks
  int resident = 0;   // teams a multiprocessor, if that is known
  bool on_matrix_cores = false;
  bool streams_factor = false;  // whether a Gram kernel's small operand is too large for scratch
  /// CUDA's scratch serves a load twice as fast if the lanes read the same addresses in pairs, one
  /// or two lanes apart. If two stacks take the lanes in turn, that holds for all of a Gram
  /// kernel's loads: each is the same either for a stack, or for a place in all stacks.
  bool stacks_alternate = false;
  /// Where each part of the scratch starts, in bytes. The columns' sources come first.
  int pivots = 0, exchange = 0, inverses = 0, small_matrix = 0;
};

/// Where each part of a tile in strips starts, in packs from the running triangle.
struct StripLayout {
  int x = 0;      // the tile; 0 if it is not in strips
  int y = 0;      // what a product makes of it; otherwise the same as x
  int small = 0;  // TSQR's reflectors, or a Gram kernel's small operand
};

/// Where a Gram kernel on the host makes Y. See fused_shape.hpp and strip_shape.hpp.
enum class HomeOfY { tile, registers, level_buffer };

/// A tile has stacks * depth packs a column. In scratch, a stack is a thread's share, and each
/// element of its packs has a running result of its own.
struct TileShape {
  int threads = 1;
  int lanes = 1;
  int stacks = 1;
  int width = 1;         // entries a pack
  int depth = 1;         // packs a column, for each stack
  int column_pitch = 1;  // packs from one column to the next
  int tile_packs = 0;
  int lead = 0;   // how many rows ahead the host prefetches; 0 for one tile
  int state = 0;  // packs from one thread's running result to the next
  bool state_in_scratch = true;
  HomeOfY y = HomeOfY::tile;
  int panel = 0;  // the most columns of V in the rectangular kernel's tile
  LaneGrid grid;
  StripLayout strips;
  std::size_t scratch_bytes = 0;

  bool in_registers() const { return grid.columns > 0; }
  bool in_strips() const { return strips.x > 0; }
  int rows() const { return stacks * depth * width; }
  /// What a launch asks for, which leaves room to align it.
  std::size_t scratch_request() const { return scratch_bytes + scratch_alignment; }
};

inline bool is_tuned(const Tuning& tuning) {
  return tuning.threads != 0 || tuning.lanes != 0 || tuning.depth != 0;
}

/// Returns the limits. Throws std::runtime_error, naming the one at fault, for a device on which
/// some call would find no shape that fits.
DeviceLimits supported(const DeviceLimits& device);

/// Throws std::invalid_argument if the tuning does not fit the device.
TileShape shape_in_scratch(const DeviceLimits& device, const TileNeeds& needs,
                           const Tuning& tuning);

}  // namespace skinnyqr::impl
