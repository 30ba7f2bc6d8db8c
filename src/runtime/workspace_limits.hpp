// The limits that keep a call's workspace bounded in the number of rows.
#pragma once

#include <algorithm>

#include "tuning/register_shape.hpp"
#include "tuning/schedule.hpp"

namespace skinnyqr::impl {

/// Results of whole waves that may wait to be merged.
inline constexpr Index stack_slots = 32;

/// The bytes that the results of one launch's teams may take, unless they are very wide. An H100's
/// wave takes 50 MB at 64 columns.
inline Index wave_budget(const DeviceLimits& limits) {
  return Index(limits.hardware == Hardware::host ? 24 : 50) << 20;
}

/// Entries for the results of one launch's teams.
inline Index wave_entries(const DeviceLimits& limits, Index slot, int entry_bytes) {
  const Index fewest_teams = limits.hardware == Hardware::host ? 128 : 256;
  return std::min(choose_schedule(limits).teams * slot,
                  std::max(wave_budget(limits) / entry_bytes, fewest_teams * slot));
}

/// The most partial counts that a GPU makes.
inline constexpr Index count_slots = 32768;

inline Index sample_rows(Index n) { return 32 * n + 128; }

/// A GPU copies a sample of up to this many columns. Wider tiles never live in registers.
inline constexpr int widest_gathered_sample = 128;

}  // namespace skinnyqr::impl
