// How much workspace a call takes, and the limits that keep it bounded in the number of rows.
#pragma once

#include <algorithm>

#include "tuning/register_shape.hpp"
#include "tuning/schedule.hpp"

namespace skinnyqr::impl {

struct CallSize {
  Index rows = 0;     // on this rank
  Index columns = 0;  // of X, or of [A B]
  Index basis = 0;    // columns to project against
  Index variant = 0;  // anything else that the ranks must agree on
};

struct WorkspaceBytes {
  std::size_t host, device;
};

/// Enough for any path through the call, so the size depends on the widths alone.
WorkspaceBytes workspace_for(const DeviceLimits& limits, const CallSize& size, int entry_bytes);

/// Results of whole waves that may wait to be merged.
inline constexpr Index stack_slots = 32;

/// Entries for the results of one launch's teams. An H100's wave takes 50 MB at 64 columns.
inline Index wave_entries(const DeviceLimits& limits, Index slot, int entry_bytes) {
  const bool on_host = limits.hardware == Hardware::host;
  const Index budget = (on_host ? 24 : 50) << 20;
  const Index fewest_teams = on_host ? 128 : 256;
  return std::min(choose_schedule(limits).teams * slot,
                  std::max(budget / entry_bytes, fewest_teams * slot));
}

/// The most partial counts that a GPU makes.
inline constexpr Index count_slots = 32768;

/// The most columns of a basis that share a tile with n of X. On a GPU, both fit in registers.
inline Index basis_panel(const DeviceLimits& limits, Index n) {
  if (limits.hardware == Hardware::host) return 256;
  return n <= widest_gram_in_registers - 16 ? widest_gram_in_registers - n : 64;
}

inline Index sample_rows(Index n) { return 32 * n + 128; }

/// Room for a sample of up to n columns. Wider tiles than these never live in registers.
inline Index gathered_sample_entries(Index n) {
  const Index columns = std::min<Index>(n, 128);
  return sample_rows(columns) * columns;
}

}  // namespace skinnyqr::impl
