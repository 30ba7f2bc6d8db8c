// All that differs between back ends: the shape of a team and of its tile.
#pragma once

#include <skinnyqr/impl/matrix_ref.hpp>
#include <skinnyqr/types.hpp>

#include <cstddef>

#include "portability/build_config.hpp"

namespace skinnyqr::impl {

enum class Hardware { host, cuda, hip };

struct DeviceLimits {
  Hardware hardware = Hardware::host;
  int scratch_bytes = 0;  // level 0, a team; unused on the host
  int multiprocessors = 0;
};

inline constexpr int max_gpu_team = 256;  // threads times lanes: the kernels' launch bound
inline constexpr std::size_t scratch_alignment = 64;

/// Kokkos 3.4 hands out scratch in whole words, and a null pointer if the policy asked for less.
inline constexpr int scratch_word = 8;

/// The register blocks of the inner loops.
template <bool OnHost, bool IsComplex>
struct Blocking {
  static constexpr bool many_registers = host_vector_registers >= 32;
  /// Reflectors applied together; also the columns in a block of a solve or a Gram matrix.
  static constexpr int panel = IsComplex ? 2 : 4;
  /// Columns that meet a panel in one sweep.
  static constexpr int group = !OnHost ? 2 : many_registers ? 4 : IsComplex ? 2 : 3;
  /// Packs of rows that a solve carries together.
  static constexpr int solve_rows = !OnHost ? 1 : IsComplex ? 2 : many_registers ? 6 : 3;
  /// Independent sums that hide the latency of a multiply-add.
  static constexpr int chains = OnHost ? 2 : 1;
};

/// A host tile is a stack of slabs this many packs deep: a multiple of every solve_rows and chains.
inline constexpr int host_slab_depth = 6;

/// What a kernel keeps in scratch.
struct TileNeeds {
  int columns = 0;      // of the tile
  int state = 0;        // entries of one running result
  int entry_bytes = 0;  // of one scalar
  int real_bytes = 0;
  int sweep_bytes = 0;  // the least of each column that is worth a sweep on the host
};

inline constexpr int gram_sweep_bytes = 1536;
inline constexpr int tsqr_sweep_bytes = 2304;  // its sweeps end in a square root and two divisions

/// A tile has threads * depth packs a column. Each element of each thread's packs has a running
/// result of its own, so the inner loops never sum across a vector or a warp.
struct TileShape {
  int threads = 1;
  int lanes = 1;
  int width = 1;         // entries a pack
  int depth = 1;         // packs a column, for each thread
  int column_pitch = 1;  // packs from one column to the next
  int slab_pitch = 1;    // packs from one slab to the next
  int tile_packs = 0;
  int state = 0;  // packs from one thread's running result to the next
  bool state_in_scratch = true;
  std::size_t scratch_bytes = 0;

  int rows() const { return threads * depth * width; }
  /// What a launch asks for, which leaves room to align it.
  std::size_t scratch_request() const { return scratch_bytes + scratch_alignment; }
};

/// Throws std::invalid_argument if the tuning does not fit the device.
TileShape choose_tile_shape(const DeviceLimits& device, const TileNeeds& needs,
                            const Tuning& tuning);

/// How a pass is cut into teams, launches and merges.
struct Schedule {
  int teams = 1;        // most in one launch
  int spread = 1;       // teams that a small matrix is cut into
  int chain = 1;        // most tiles in one running result, which bounds its rounding error
  int least_depth = 1;  // rows in each running result, per column, that pay for merging it
  int fan_in = 2;       // results that one team merges
};

Schedule choose_schedule(const DeviceLimits& device);

}  // namespace skinnyqr::impl
