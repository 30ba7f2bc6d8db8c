// The limits that keep a call's workspace bounded however many rows there are. Most are for
// reduction.hpp, which explains waves (the teams of one launch) and slots (their results).
#pragma once

#include <algorithm>

#include "tuning/register_shape.hpp"
#include "tuning/schedule.hpp"

namespace skinnyqr::impl {

/// The largest number of finished waves' results that may wait to be merged.
inline constexpr Index pending_slots = 32;

/// The bytes that one wave's results may take, unless the matrix is very wide. A full wave on an
/// H100 needs 50 MB at 64 columns.
inline Index wave_budget(const DeviceLimits& limits) {
  return Index(limits.hardware == Hardware::host ? 24 : 50) << 20;
}

/// The number of entries for one wave's results, at `slot` entries per team. It exceeds the budget
/// where that would allow too few teams.
inline Index wave_entries(const DeviceLimits& limits, Index slot, int entry_bytes) {
  const Index fewest_teams = limits.hardware == Hardware::host ? 128 : 256;
  return std::min(choose_schedule(limits).teams * slot,
                  std::max(wave_budget(limits) / entry_bytes, fewest_teams * slot));
}

/// The largest number of partial counts that rows_that_count makes on a GPU.
inline constexpr Index count_slots = 32768;

/// The size of sampled Cholesky QR's sample, for n columns.
inline Index sample_rows(Index n) { return 32 * n + 128; }

/// The widest sample that gathered() copies on a GPU. Wider tiles are never kept in registers.
inline constexpr int widest_gathered_sample = 128;

}  // namespace skinnyqr::impl
