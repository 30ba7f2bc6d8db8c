// Spreads the entries of a 2D array over a GPU team, with no integer division after the first
// entry. The loaders in kernels/scratch and kernels/panels use it.
#pragma once

#include "portability/kokkos.hpp"

namespace skinnyqr::impl {

/// The indices (i, j) that one thread visits in an inner x outer array, where i runs fastest. The
/// thread starts at entry number `rank`, and each step advances by `threads` entries.
struct Walk {
  int i, j;
  int inner, outer, inner_step, outer_step;

  SKINNYQR_INLINE Walk(int rank, int threads, int length, int count)
      : i(rank % length),
        j(rank / length),
        inner(length),
        outer(count),
        inner_step(threads % length),
        outer_step(threads / length) {}

  SKINNYQR_INLINE bool is_inside() const { return j < outer; }
  /// Returns whether i has wrapped round.
  SKINNYQR_INLINE bool step() {
    const bool wraps = i + inner_step >= inner;
    i += inner_step - (wraps ? inner : 0);
    j += outer_step + (wraps ? 1 : 0);
    return wraps;
  }
};

}  // namespace skinnyqr::impl
