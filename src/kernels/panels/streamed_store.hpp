// CPU only: writes a real tile to a column-major matrix with non-temporal stores, which saves
// reading each cache line first. HostPanels uses this for a large Y that it has not read.
#pragma once

#include "kernels/scratch/lookahead.hpp"
#include "portability/streaming_stores.hpp"

namespace skinnyqr::impl {

/// Streams whole cache lines, and writes the ends of each column with ordinary stores. Prefetches
/// the next tile meanwhile.
template <class P>
SKINNYQR_SWEEP void stream_tile(const Tile<P> tile, const TileRows rows,
                                const MatrixRef<typename P::Scalar> block,
                                Lookahead<P>& lookahead) {
  using Scalar = typename P::Scalar;
  constexpr int line = 64 / sizeof(Scalar), packs = line / P::width, work = 16;
  for (int c = 0; c < block.cols; ++c) {
    const auto* const from = reinterpret_cast<const Scalar*>(&tile(0, c));
    Scalar* const to = block.data + rows.first + c * block.col_stride;
    const int into_line = int(reinterpret_cast<std::uintptr_t>(to) / sizeof(Scalar) % line);
    const auto fetch = lookahead.template share<2>(work, from);
    int row = 0;
    for (; row < smaller((line - into_line) % line, rows.count); ++row) to[row] = from[row];
    for (Level<P> i; row + line <= rows.count; i = i + packs) {
      fetch.template beside<packs>(i);
      SKINNYQR_UNROLL
      for (int k = 0; k < packs; ++k, row += P::width)
        stream_out<P>(to + row, P::load(from + row, 1));
    }
    for (; row < rows.count; ++row) to[row] = from[row];
  }
  finish_streaming();
}

}  // namespace skinnyqr::impl
