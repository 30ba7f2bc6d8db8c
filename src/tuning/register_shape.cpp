// Chooses the launch-time part of a GPU tile in registers: the lanes per stack, the warps per team,
// TSQR's triangles per team, and the layout of scratch. kernels/registers/lane.hpp defines stack
// and position. In a shape, a "thread" is a warp.
#include "tuning/register_shape.hpp"

#include <algorithm>

namespace skinnyqr::impl {
namespace {

constexpr int sector_bytes = 32;  // the smallest unit in which a GPU reads global memory

int power_of_two_from(int least) {
  int power = 1;
  while (power < least) power *= 2;
  return power;
}

/// A multiprocessor gives a team its scratch in multiples of `granule` bytes, and the driver takes
/// `driver_bytes` of them.
struct ScratchRule {
  int granule;
  int driver_bytes;
};

ScratchRule scratch_rule(Hardware hardware) {
  switch (hardware) {
    case Hardware::cuda:
      return {128, 1024};
    case Hardware::hip:
    case Hardware::cdna:
      return {512, 0};
    case Hardware::sycl:
      return {1024, 0};
    case Hardware::host:
      break;
  }
  return {1, 0};
}

/// The scratch that Kokkos adds to a team's request for its own use.
int kokkos_bytes(int threads) { return 8 * (threads + 2) + 16; }

/// Builds a shape, and lays out its scratch part by part.
class Draft {
 public:
  Draft(const DeviceLimits& device, const RegisterNeeds& needs, const RegisterBlock& block,
        int column_lanes, int threads)
      : device_(device), most_warps_(most_lanes(device.hardware, block.warps) / warp()) {
    shape.threads = threads;
    shape.lanes = warp();
    shape.stacks = threads * warp() / column_lanes;
    shape.depth = block.depth;
    shape.grid.columns = block.columns;
    shape.grid.column_lanes = column_lanes;
    entry_bytes = needs.entry_bytes;
    positions = block.columns * column_lanes;
    take(positions * column_address_bytes);
    // Each stack gets an odd number of bundles, to avoid bank conflicts.
    shape.grid.pivots =
        take(shape.stacks * (block.depth * entry_bytes / bundle_bytes | 1) * bundle_bytes);
  }

  /// Reserves the next part of the scratch, and returns its offset in bytes.
  int take(int bytes) {
    const int start = int(shape.scratch_bytes);
    shape.scratch_bytes += divide_up(bytes, bundle_bytes) * bundle_bytes;
    return start;
  }

  bool fits() const {
    return shape.scratch_request() <= std::size_t(device_.scratch_bytes) &&
           shape.threads <= most_warps_;
  }
  /// Whether scratch allows as many resident teams as the registers do.
  bool fills_the_registers() const { return resident() == most_warps_ / shape.threads; }
  TileShape finished() {
    shape.grid.resident = std::clamp(resident(), 1, most_resident_teams);
    return shape;
  }

  TileShape shape;
  int entry_bytes = 0;
  int positions = 0;  // the tile's columns, including padding

 private:
  int warp() const { return device_.lanes; }

  int resident() const {
    return std::min(most_warps_ / shape.threads, resident_by_scratch(device_, shape));
  }

  DeviceLimits device_;
  int most_warps_;
};

RegisterBlock tsqr_block_for(const DeviceLimits& device, const RegisterNeeds& needs) {
  return tsqr_block(device.hardware, needs.entry_bytes, needs.is_complex());
}

/// TSQR's lanes per stack: as few as hold the columns, but enough to read whole sectors of a
/// row-major matrix (half sectors in real float).
int tsqr_column_lanes(const DeviceLimits& device, const RegisterNeeds& needs) {
  const int least = divide_up(needs.columns, tsqr_block_for(device, needs).columns);
  if (needs.tuning.column_lanes >= least) return needs.tuning.column_lanes;
  const int for_sectors = std::min(needs.columns, sector_bytes / std::max(needs.entry_bytes, 8));
  // More than 32 stacks per warp would fill the scratch with their pivot columns.
  return power_of_two_from(std::max({least, for_sectors, device.lanes / 32}));
}

Draft tsqr_draft(const DeviceLimits& device, const RegisterNeeds& needs, int threads,
                 int triangles) {
  const int n = needs.columns;
  Draft draft(device, needs, tsqr_block_for(device, needs), tsqr_column_lanes(device, needs),
              threads);
  LaneGrid& grid = draft.shape.grid;
  grid.triangles = triangles;
  grid.exchange = draft.take(threads > 1 ? 2 * threads * draft.positions * draft.entry_bytes : 0);
  grid.small_matrix = draft.take(triangles * n * (n + 1) / 2 * draft.entry_bytes);
  return draft;
}

Draft gram_draft(const DeviceLimits& device, const RegisterNeeds& needs, const RegisterBlock& block,
                 int column_lanes, int threads) {
  Draft draft(device, needs, block, column_lanes, threads);
  LaneGrid& grid = draft.shape.grid;
  grid.stacks_alternate = device.hardware == Hardware::cuda && 2 * column_lanes <= device.lanes;
  const int bundle = std::min(bundle_bytes / draft.entry_bytes, block.columns);
  grid.exchange = draft.take(threads * draft.shape.lanes * (block.columns / bundle | 1) * bundle *
                             draft.entry_bytes);
  grid.inverses = draft.take(needs.triangular ? draft.positions * needs.real_bytes : 0);
  if (needs.columns > widest_gram_in_registers) {
    // R or B passes through the exchange area a few rows at a time, before the sums need it.
    grid.small_matrix = grid.exchange;
    grid.streams_factor = true;
    return draft;
  }
  // Each row of a triangular factor is stored from the bundle that holds its diagonal.
  int entries = 0;
  for (int k = draft.positions - needs.factor_rows; k < draft.positions; ++k) {
    const int skipped = needs.triangular ? k / column_lanes / bundle * bundle : 0;
    entries += (block.columns - skipped) * column_lanes;
  }
  grid.small_matrix = draft.take(entries * draft.entry_bytes);
  return draft;
}

std::optional<TileShape> if_it_fits(Draft draft) {
  if (!draft.fits()) return {};
  return draft.finished();
}

std::optional<TileShape> gram_on_matrix_cores(const DeviceLimits& device,
                                              const RegisterNeeds& needs) {
  constexpr int width = matrix_core_width;
  const RegisterBlock block =
      *std::find_if(matrix_core_blocks.begin(), matrix_core_blocks.end(),
                    [&](const RegisterBlock& one) { return needs.columns <= one.columns * width; });
  Draft draft(device, needs, block, width, block.warps);
  LaneGrid& grid = draft.shape.grid;
  grid.on_matrix_cores = true;
  grid.exchange = draft.take(block.warps * width * width * needs.entry_bytes);
  grid.small_matrix =
      draft.take(draft.positions * diagonal_block_pitch(needs.entry_bytes) * needs.entry_bytes);
  grid.resident = 1;
  if (!draft.fits()) return {};
  return draft.shape;
}

/// Doubles the warps per team, starting from `fewest`, and returns the shape with the most resident
/// warps. A team's warps share one small matrix in scratch, so larger teams may fill a
/// multiprocessor that smaller ones cannot.
template <class Make>
std::optional<TileShape> with_enough_threads(int fewest, const Make& make) {
  std::optional<TileShape> best;
  for (int threads = fewest;; threads *= 2) {
    Draft draft = make(threads);
    if (!draft.fits()) break;
    const TileShape shape = draft.finished();
    if (!best || shape.grid.resident * threads > best->grid.resident * best->threads) best = shape;
    if (draft.fills_the_registers()) break;
  }
  return best;
}

}  // namespace

int resident_by_scratch(const DeviceLimits& device, const TileShape& shape) {
  const auto [granule, driver] = scratch_rule(device.hardware);
  const int bytes = int(shape.scratch_request()) + kokkos_bytes(shape.threads) + driver;
  return device.multiprocessor_scratch_bytes / (divide_up(bytes, granule) * granule);
}

int scratch_for_each(const DeviceLimits& device, int teams, int threads) {
  const auto [granule, driver] = scratch_rule(device.hardware);
  return device.multiprocessor_scratch_bytes / teams / granule * granule - kokkos_bytes(threads) -
         driver;
}

std::optional<TileShape> tsqr_in_registers(const DeviceLimits& device, const RegisterNeeds& needs) {
  const int column_lanes = tsqr_column_lanes(device, needs);
  if (needs.columns == 0 || column_lanes > std::min(device.lanes, 32)) return {};
  if (const RegisterTuning& tuned = needs.tuning; tuned.threads > 0) {
    // Only a team of one warp can have several triangles.
    const int most_triangles = tuned.threads == 1 ? device.lanes / column_lanes : 1;
    if (tuned.column_lanes != column_lanes || tuned.triangles < 1 ||
        tuned.triangles > most_triangles)
      return {};
    return if_it_fits(tsqr_draft(device, needs, tuned.threads, tuned.triangles));
  }
  // Stacks that share a triangle must sum their dot products, so each has its own if there is room.
  for (int triangles = device.lanes / column_lanes; triangles > 1; triangles /= 2) {
    Draft draft = tsqr_draft(device, needs, 1, triangles);
    if (draft.fits() && draft.fills_the_registers()) return draft.finished();
  }
  return with_enough_threads(1, [&](int threads) { return tsqr_draft(device, needs, threads, 1); });
}

TileShape merge_in_registers(const DeviceLimits& device, const RegisterNeeds& needs, int rows) {
  const int rows_per_thread = tsqr_draft(device, needs, 1, 1).shape.rows();
  int most = 1;
  while (most * rows_per_thread < rows && tsqr_draft(device, needs, most + 1, 1).fits()) ++most;
  const int tiles = divide_up(rows, most * rows_per_thread);
  return tsqr_draft(device, needs, divide_up(rows, tiles * rows_per_thread), 1).finished();
}

std::optional<TileShape> gram_in_registers(const DeviceLimits& device, const RegisterNeeds& needs) {
  const RegisterTuning& tuned = needs.tuning;
  const bool has_cores = has_matrix_cores(device.hardware, needs.is_complex());
  if (has_cores && tuned.threads == 0 && needs.columns > matrix_core_width / 2 &&
      needs.columns <= widest_real_gram)
    return gram_on_matrix_cores(device, needs);
  const RegisterBlock narrow = narrow_gram_block(needs.entry_bytes);
  if (needs.columns > widest_gram_in_registers && needs.columns <= widest_real_gram &&
      has_streamed_gram(device.hardware, needs.is_complex()) && tuned.threads == 0) {
    constexpr int across = streamed_gram_lanes;
    return if_it_fits(gram_draft(device, needs,
                                 streamed_gram_block(needs.columns, needs.entry_bytes), across,
                                 across * across / device.lanes));
  }
  if (needs.columns == 0 || needs.columns > widest_gram_in_registers) return {};
  const int narrow_lanes = tuned.threads > 0 ? tuned.column_lanes : has_cores ? 2 : 4;
  const RegisterBlock block =
      needs.columns <= narrow.columns * narrow_lanes
          ? narrow
          : wide_gram_block(device.hardware, needs.entry_bytes, needs.is_complex());
  const int column_lanes =
      std::max(power_of_two_from(divide_up(needs.columns, block.columns)), tuned.column_lanes);
  // The team needs at least column_lanes^2 lanes, which hold one complete set of sums.
  const int fewest = divide_up(column_lanes * column_lanes, device.lanes);
  if (tuned.threads > 0) {
    if (tuned.column_lanes != column_lanes || column_lanes > device.lanes ||
        tuned.threads < fewest || tuned.triangles != 1)
      return {};
    return if_it_fits(gram_draft(device, needs, block, column_lanes, tuned.threads));
  }
  return with_enough_threads(
      fewest, [&](int threads) { return gram_draft(device, needs, block, column_lanes, threads); });
}

}  // namespace skinnyqr::impl
