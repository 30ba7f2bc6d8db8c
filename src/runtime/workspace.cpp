#include "runtime/workspace.hpp"

#include "dense/lapack.hpp"

namespace skinnyqr::impl {
namespace {

/// Entries of device workspace for any pass whose result has at most `result` entries.
Index pass_workspace(const DeviceLimits& limits, Index result, int entry_bytes) {
  const Index wave = wave_entries(limits, result, entry_bytes);
  const Index spare = std::max(wave, stack_slots * result) / choose_schedule(limits).fan_in;
  return wave + spare + (stack_slots + 1) * result;
}

}  // namespace

WorkspaceBytes workspace_for(const DeviceLimits& limits, const CallSize& size, int entry_bytes) {
  const bool on_host = limits.hardware == Hardware::host;
  const Index n = size.columns + 1;  // with an intercept's ones
  // A Krylov basis grows from call to call, and the workspace should not have to.
  Index basis = size.basis > 0 ? 64 : 0;
  while (basis < size.basis) basis *= 2;
  const Index result = (std::max(std::min(basis, basis_panel(limits, size.columns)), n) + n) * n;
  const Index projections = basis * n;
  constexpr Index alignment_slack = 4096;
  const Index host =
      40 * n * n + 6 * projections + (lapack_work_a_column + 32) * n + alignment_slack +
      (on_host ? 0 : 2 * result + count_slots);  // on their way to the device, or back
  const Index device = 10 * n * n + 3 * projections + alignment_slack +
                       (on_host ? 0 : gathered_sample_entries(n)) +
                       pass_workspace(limits, result, entry_bytes);
  return {std::size_t(host) * entry_bytes, std::size_t(device) * entry_bytes};
}

}  // namespace skinnyqr::impl
