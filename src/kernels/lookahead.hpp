// The loop over a tile's depth. On the host it fetches the next tile into the cache on the way,
// which stands in for the paper's asynchronous copy. On a GPU other teams hide the latency.
#pragma once

#include "kernels/tile.hpp"

namespace skinnyqr::impl {

template <class P, bool OnHost = P::vectorized>
struct Lookahead {
  SKINNYQR_INLINE void aim(const Operand<typename P::Scalar>& /*operand*/, Index /*row*/,
                           int /*depth*/) {}
  SKINNYQR_INLINE void advance(int /*work*/) {}
};

/// Fetches at an even pace, since a burst stalls the core.
template <class P>
class Lookahead<P, true> {
 public:
  /// Starts on the tile at `row`, paced by the work that the last tile took.
  SKINNYQR_INLINE void aim(const Operand<typename P::Scalar>& operand, Index row, int depth) {
    run_bytes_ = depth * int(sizeof(typename P::Pack));
    runs_ = 0;
    if (operand.noise_seed == 0) add_runs(operand.left, row);
    add_runs(operand.right, row);
    const Index pieces = runs_ * (depth / host_slab_depth);
    const Index last_work = spent_ - credit_;
    // A team's first tile goes by the work of a plain Gram matrix, the least of any kernel's.
    interval_ = host_slab_depth * Index(runs_ / 2 + 2);
    if (last_work > pieces && pieces > 0) interval_ = Index(float(last_work) / float(pieces));
    credit_ = spent_ = pieces > 0 ? 0 : idle;
    offset_ = run_ = first_ = 0;
    last_ = smaller(streams, runs_);
  }

  /// Fetches the share of `work` multiply-adds.
  SKINNYQR_INLINE void advance(int work) {
    for (credit_ -= work; credit_ < 0; credit_ += interval_, spent_ += interval_) {
      const std::uintptr_t piece = starts_[run_] + offset_;
      SKINNYQR_UNROLL
      for (int line = 0; line < piece_bytes; line += line_bytes) prefetch(piece + line);
      if (++run_ < last_) continue;
      offset_ += piece_bytes;
      if (offset_ == run_bytes_ && run_ < runs_) {
        offset_ = 0;
        first_ = run_;
        last_ = smaller(run_ + streams, runs_);
      }
      run_ = first_;
    }
  }

 private:
  static constexpr int line_bytes = 64;
  static constexpr int piece_bytes = host_slab_depth * sizeof(typename P::Pack);
  static constexpr int streams = 4;  // runs in progress at once
  static constexpr int max_runs = 288;
  static constexpr Index idle = Index(1) << 60;

  /// A run is a stretch of memory as long as a column of the tile.
  SKINNYQR_INLINE void add_runs(const MatrixRef<const typename P::Scalar>& block, Index row) {
    constexpr Index bytes = sizeof(typename P::Scalar);
    const bool by_column = block.row_stride == 1;
    if (!by_column && (block.col_stride != 1 || block.row_stride > 2 * block.cols)) return;
    const Index count = smaller<Index>(by_column ? block.cols : block.row_stride, max_runs - runs_);
    const Index stride = by_column ? block.col_stride * bytes : run_bytes_;
    const auto start =
        reinterpret_cast<std::uintptr_t>(block.data) + row * block.row_stride * bytes;
    for (Index k = 0; k < count; ++k) starts_[runs_++] = start + k * stride;
  }

  Index interval_ = idle;  // work from one piece to the next
  Index credit_ = idle;    // work until the next piece
  Index spent_ = idle;     // all credit so far
  int run_ = 0;
  int first_ = 0;  // of the runs in progress
  int last_ = 0;
  int runs_ = 0;
  int run_bytes_ = 0;
  int offset_ = 0;
  std::uintptr_t starts_[max_runs];
};

/// Calls body(level, chain) for each level of the tile. Neighbours go to different chains. Work is
/// about the multiply-adds in one call.
template <int Work, class P, class Body>
SKINNYQR_INLINE void sweep(const Tile<P>& tile, Lookahead<P>& lookahead, const Body& body) {
  constexpr int slab_depth = Tile<P>::slab_depth;
  for (typename Level<P>::Offset slab = 0, above = 0; above < tile.depth;
       slab += tile.slab_pitch, above += slab_depth) {
    lookahead.advance(Work * slab_depth);
    SKINNYQR_UNROLL
    for (int k = 0; k < slab_depth; ++k) body(Level<P>{slab, above, k}, k % BlockingOf<P>::chains);
  }
}

}  // namespace skinnyqr::impl
