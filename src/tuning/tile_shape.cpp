// Chooses the shape of a tile in scratch, on CPUs and GPUs, and checks a user's Tuning against the
// device.
#include "tuning/tile_shape.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

namespace skinnyqr::impl {
namespace {

struct GpuShape {
  int columns;  // the widest tile that this row of a table applies to
  int threads;
  int lanes;
  int depth;
};

// The default shapes of a GPU tile in scratch, by warp size. TSQR and the Gram kernel normally keep
// their tile in registers, and the rectangular kernel has its own shapes. What reaches these tables
// (see runtime/pass_shapes.hpp and runtime/passes.cpp) is:
// - the column maxima, at every width;
// - TSQR and Gram passes under Options::tuning, for the fields that it leaves at zero;
// - passes that read a sample of the rows, or a column of ones with no matrix beside it;
// - operands whose row stride in bytes does not fit in 32 bits;
// - TSQR and Gram passes that are too wide for registers.
//
// Lanes divide the columns among them, so their number grows with the width. The number of threads
// falls, because each has its own running result in scratch.
constexpr int any_width = 1 << 20;
constexpr std::array<GpuShape, 7> shapes_for_16_lanes{{{2, 64, 1, 16},
                                                       {4, 32, 1, 12},
                                                       {8, 16, 2, 12},
                                                       {16, 8, 4, 16},
                                                       {32, 2, 16, 32},
                                                       {64, 1, 16, 32},
                                                       {any_width, 1, 16, 16}}};
constexpr std::array<GpuShape, 7> shapes_for_32_lanes{{{2, 128, 1, 16},
                                                       {4, 64, 1, 12},
                                                       {8, 32, 2, 12},
                                                       {16, 8, 4, 16},
                                                       {32, 2, 16, 32},
                                                       {64, 1, 32, 64},
                                                       {any_width, 1, 32, 32}}};
constexpr std::array<GpuShape, 6> shapes_for_64_lanes{{{2, 128, 1, 8},
                                                       {4, 64, 1, 8},
                                                       {8, 16, 4, 12},
                                                       {16, 8, 8, 12},
                                                       {32, 2, 32, 32},
                                                       {any_width, 1, 64, 32}}};

template <std::size_t Rows>
GpuShape row_for(const std::array<GpuShape, Rows>& table, int columns) {
  return *std::find_if(table.begin(), table.end(),
                       [&](const GpuShape& row) { return columns <= row.columns; });
}

constexpr int deepest = 1024;
constexpr int built_in_cuda_scratch = 39912;  // what Kokkos offers before version 5.2

int round_up(int value, int step) { return (value + step - 1) / step * step; }

[[noreturn]] void refuse(const Tuning& tuning, const std::string& reason) {
  throw std::invalid_argument("tuning (threads " + std::to_string(tuning.threads) + ", lanes " +
                              std::to_string(tuning.lanes) + ", depth " +
                              std::to_string(tuning.depth) + ") " + reason);
}

/// Sets shape.scratch_bytes.
void measure(TileShape& shape, const TileNeeds& needs) {
  const std::size_t packs = std::size_t(shape.tile_packs) +
                            (shape.state_in_scratch ? std::size_t(shape.threads) * shape.state : 0);
  const std::size_t bytes = packs * shape.width * needs.entry_bytes;
  shape.scratch_bytes = (bytes + scratch_word - 1) / scratch_word * scratch_word;
}

/// The default depth of a host tile. A sweep's columns must stay in L1, and the tile shares L2 with
/// the next one. Within those limits a sweep is as long as possible, to amortize its start and end.
int host_depth(const TileNeeds& needs) {
  constexpr int line = 64;
  const int n = std::max(needs.columns, 1);
  const int line_bytes = line * needs.entry_bytes / needs.real_bytes;
  int lines =
      std::min(host_l1_bytes * 3 / 4 / (needs.swept * line), host_l2_bytes / 2 / (n * line_bytes));
  // With 32 registers a Gram sweep reads 10 columns, and its start and end cost little.
  if (has_many_registers && needs.sweeps == Sweeps::gram && n > 4)
    lines = std::min(lines, n <= 24 ? 24 : 36);
  if (needs.sweeps == Sweeps::short_householder) lines = 24;
  return (n == 1 ? 192 : std::max(lines, 24)) * line / host_pack_bytes;
}

TileShape host_shape(const TileNeeds& needs, const Tuning& tuning) {
  if (tuning.threads > 1 || tuning.lanes > 1 || tuning.depth > deepest) {
    refuse(tuning, "exceeds the host's 1 thread, 1 lane and depth " + std::to_string(deepest));
  }
  TileShape shape;
  shape.width = host_pack_bytes / needs.real_bytes;
  shape.depth = round_up(tuning.depth > 0 ? tuning.depth : host_depth(needs), host_slab_depth);
  if (needs.columns > 1) shape.depth = std::min(shape.depth, host_column_depth);
  shape.column_pitch = host_column_pitch(shape.width * needs.entry_bytes);
  shape.tile_packs = std::max(needs.columns * shape.column_pitch, shape.depth);
  // Prefetches 3 KiB ahead instead of one tile. A short tile is finished before memory has
  // answered, and a single stream is fastest with a short prefetch distance.
  if (needs.sweeps == Sweeps::short_householder || (needs.columns == 1 && host_streams_well_alone))
    shape.lead = 3072 / needs.entry_bytes;
  shape.state = needs.state;
  measure(shape, needs);
  return shape;
}

TileShape gpu_shape(const DeviceLimits& device, const TileNeeds& needs, const Tuning& tuning) {
  const int warp = device.lanes;
  const GpuShape row = warp == 16   ? row_for(shapes_for_16_lanes, needs.columns)
                       : warp == 32 ? row_for(shapes_for_32_lanes, needs.columns)
                                    : row_for(shapes_for_64_lanes, needs.columns);
  TileShape shape;
  shape.threads = tuning.threads > 0 ? tuning.threads : row.threads;
  shape.lanes = tuning.lanes > 0 ? tuning.lanes : row.lanes;
  shape.depth = tuning.depth > 0 ? tuning.depth : row.depth;
  shape.state = needs.state | 1;  // an odd stride avoids bank conflicts
  if (shape.lanes > warp || (shape.lanes & (shape.lanes - 1)) != 0 ||
      shape.threads > max_gpu_team / shape.lanes || shape.depth > deepest) {
    refuse(tuning, "needs a power of two up to " + std::to_string(warp) + " lanes, at most " +
                       std::to_string(max_gpu_team) + " lanes per team and a depth up to " +
                       std::to_string(deepest));
  }

  // On CUDA the default shapes are capped: a team that took all the scratch that Kokkos 5.2 offers
  // would leave the multiprocessor with one warp.
  const bool is_capped = device.hardware == Hardware::cuda && !is_tuned(tuning);
  const int room =
      is_capped ? std::min(device.scratch_bytes, built_in_cuda_scratch) : device.scratch_bytes;
  const auto fits = [&] {
    shape.column_pitch = shape.depth == 1 ? shape.threads : (shape.threads * shape.depth) | 1;
    shape.stacks = shape.threads;
    shape.tile_packs = shape.column_pitch * needs.columns;
    measure(shape, needs);
    return shape.scratch_request() <= std::size_t(room);
  };
  // The fields that the tuning leaves at zero shrink to fit: first the threads, then the depth.
  // Last of all the running result moves to global memory. With 32 KiB of scratch or more, that
  // happens to a default shape only beyond 64 real columns.
  const bool team_is_free = tuning.threads == 0 && tuning.lanes == 0;
  const int first_depth = shape.depth;
  while (!fits() && team_is_free && shape.threads > 1) {
    shape.threads /= 2;
    if (shape.threads * shape.lanes < warp) shape.lanes *= 2;
  }
  while (!fits() && tuning.depth == 0 && shape.depth > 8) shape.depth /= 2;
  if (!fits() && shape.threads == 1) {
    shape.state_in_scratch = false;
    shape.depth = first_depth;
    while (!fits() && tuning.depth == 0 && shape.depth > 1) shape.depth /= 2;
  }
  if (!fits()) {
    refuse(tuning, "needs " + std::to_string(shape.scratch_bytes) + " bytes of scratch for " +
                       std::to_string(needs.columns) + " columns, but the device has " +
                       std::to_string(device.scratch_bytes));
  }
  return shape;
}

}  // namespace

DeviceLimits supported(const DeviceLimits& device) {
  if (device.hardware == Hardware::host) return device;
  const auto require = [](bool holds, int granted, const char* what, const std::string& needed) {
    if (holds) return;
    throw std::runtime_error("skinnyqr: this device grants " + std::to_string(granted) + what +
                             ", but the kernels need " + needed);
  };
  require(device.lanes == 16 || device.lanes == 32 || device.lanes == 64, device.lanes,
          " lanes per warp", "16, 32 or 64");
  // Scratch must hold one row of the widest tile, which is [1 A B] in complex double.
  constexpr int least = (2 * max_columns + 1) * sizeof(std::complex<double>) + scratch_alignment;
  require(device.scratch_bytes >= least, device.scratch_bytes, " bytes of scratch per team",
          std::to_string(least));
  require(device.multiprocessors > 0, device.multiprocessors, " multiprocessors", "at least 1");
  return device;
}

TileShape shape_in_scratch(const DeviceLimits& device, const TileNeeds& needs,
                           const Tuning& tuning) {
  if (tuning.threads < 0 || tuning.lanes < 0 || tuning.depth < 0) refuse(tuning, "is negative");
  return device.hardware == Hardware::host ? host_shape(needs, tuning)
                                           : gpu_shape(device, needs, tuning);
}

}  // namespace skinnyqr::impl
