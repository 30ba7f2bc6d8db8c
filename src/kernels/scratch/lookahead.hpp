// The sweep: the loop down a tile's rows on which the scratch kernels and HostPanels are built.
// Each step handles a level, which is one pack from each column (see docs/kernels.md, "Terms").
//
// On a CPU a sweep also prefetches part of the next tile, in place of the paper's asynchronous
// copy. On a GPU it prefetches nothing, since other teams hide the latency.
#pragma once

#include "kernels/tile.hpp"

namespace skinnyqr::impl {

/// A sweep's Streams argument is the most runs (see Lookahead) that it prefetches side by side.
/// This special value means one run, prefetched as two halves at once.
inline constexpr int two_halves = -1;
/// The Streams argument for a single run. On most cores one stream falls short of the bandwidth.
inline constexpr int lone_run = host_streams_well_alone ? 1 : two_halves;

/// The GPU version, which does nothing.
template <class P, bool OnHost = P::on_host>
struct Lookahead {
  template <int Streams>
  struct Fetch {
    template <int Levels>
    SKINNYQR_INLINE void beside(Level<P> /*i*/) const {}
  };
  template <int Streams>
  SKINNYQR_INLINE Fetch<Streams> share(int /*work*/, const void* /*at_hand*/) {
    return {};
  }
};

/// Schedules a CPU's prefetches. The next tile is a list of runs: contiguous pieces of memory, each
/// as long as one of the tile's columns. The loader calls aim() once per tile, and each sweep calls
/// share() to get runs in proportion to its arithmetic. A sweep prefetches one cache line of each
/// run per line that it reads of a column, since a burst of prefetches stalls the core.
template <class P>
class Lookahead<P, true> {
 public:
  template <int Streams>
  struct Fetch {
    // NOLINTNEXTLINE(bugprone-branch-clone): equal in some instantiations only.
    static constexpr int count = Streams == two_halves ? 2 : Streams;
    const char* starts[count + 1];

    /// Prefetches the part of each run that corresponds to levels i to i + Levels - 1 of the tile.
    template <int Levels>
    SKINNYQR_INLINE void beside(Level<P> i) const {
      constexpr unsigned shift = Streams == two_halves ? 1 : 0;
      bytes_at<(unsigned(Levels * Level<P>::unit) >> shift)>(std::uintptr_t(i.offset) >> shift);
    }
    /// Like beside(), for one run only. A long loop body spreads these calls out to avoid a burst.
    template <int Levels>
    SKINNYQR_INLINE void one_beside(int run, Level<P> i) const {
      SKINNYQR_UNROLL
      for (unsigned line = 0; line < unsigned(Levels * Level<P>::unit); line += line_bytes)
        prefetch(starts[run] + i.offset + line);
    }
    template <unsigned Bytes>
    SKINNYQR_INLINE void bytes_at(std::uintptr_t offset) const {
      SKINNYQR_UNROLL
      for (unsigned line = 0; line < Bytes; line += line_bytes) {
        SKINNYQR_UNROLL
        for (int k = 0; k < count; ++k) prefetch(starts[k] + offset + line);
      }
    }
  };

  /// Makes the tile at `row` the one to prefetch. The pace is set so that its runs are all handed
  /// out within 15/16 of the work that the previous tile took.
  SKINNYQR_INLINE void aim(const Operand<typename P::Scalar>& operand, Index row, int depth) {
    run_bytes_ = Index(depth) * Level<P>::unit;
    runs_ = runs_of(operand.right, row);
    later_ = runs_of(operand.left, row);
    last_.count = 0;
    if (runs_.count == 0) next_runs();
    const int count = runs_.count + later_.count;
    // For a team's first tile, assume the work of a plain Gram matrix, the smallest of any kernel.
    work_per_run_ = work_ > 0 && count > 0 ? work_ * 15 / count : 8 * count;
    work_ = credit_ = 0;
  }

  /// Call after aim(), for a left block that is read in place and whose current tile starts at
  /// `row`. Keeps the prefetches only `lead` columns ahead, since two whole wide tiles would not
  /// fit in L2: they cover the rest of the current tile, and then the start of the next.
  SKINNYQR_INLINE void keep_close(const MatrixRef<const typename P::Scalar>& left, Index row,
                                  int lead) {
    if (lead >= left.cols) return;
    const bool has_right = later_.count > 0;
    (has_right ? later_ : runs_).count = lead;
    last_ = later_;
    later_ = runs_;
    runs_ = runs_of(left, row);
    runs_.next += lead * runs_.stride;
    runs_.count -= lead;
  }

  /// Returns the runs for a sweep of about `work` multiply-adds per level. A stream with no run due
  /// gets `at_hand`, a column that the sweep reads anyway, so that the loop needs no branch.
  template <int Streams>
  SKINNYQR_INLINE Fetch<Streams> share(int work, const void* at_hand) {
    Fetch<Streams> fetch{};
    if constexpr (Streams != 0) {
      work_ += work;
      credit_ += 16 * work;
      SKINNYQR_UNROLL
      // NOLINTNEXTLINE(bugprone-branch-clone): equal in some instantiations only.
      for (int k = 0; k < (Streams == two_halves ? 1 : Streams); ++k)
        fetch.starts[k] =
            credit_ > 0 && runs_.count > 0 ? take_run() : static_cast<const char*>(at_hand);
      if constexpr (Streams == two_halves) fetch.starts[1] = fetch.starts[0] + run_bytes_ / 2;
    }
    return fetch;
  }

 private:
  static constexpr unsigned line_bytes = 64;

  struct Runs {
    std::uintptr_t next = 0;
    Index stride = 0;
    int count = 0;
  };

  /// A column-major block has one run per column. A row-major block is cut into consecutive runs,
  /// unless its rows are more than half padding. Other layouts are not prefetched.
  SKINNYQR_INLINE Runs runs_of(const MatrixRef<const typename P::Scalar>& block, Index row) const {
    constexpr Index bytes = sizeof(typename P::Scalar);
    const auto start =
        reinterpret_cast<std::uintptr_t>(block.data) + row * block.row_stride * bytes;
    if (block.row_stride == 1) return {start, block.col_stride * bytes, int(block.cols)};
    const bool dense_rows = block.col_stride == 1 && block.row_stride <= 2 * block.cols;
    return {start, run_bytes_, dense_rows ? int(block.row_stride) : 0};
  }

  SKINNYQR_INLINE const char* take_run() {
    const std::uintptr_t start = runs_.next;
    runs_.next += runs_.stride;
    credit_ -= work_per_run_;
    if (--runs_.count == 0) next_runs();
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the run may be past the end of the matrix.
    return reinterpret_cast<const char*>(start);
  }

  SKINNYQR_INLINE void next_runs() {
    runs_ = later_;
    later_ = last_;
    last_.count = 0;
  }

  Runs runs_, later_, last_;  // a queue, in this order
  Index run_bytes_ = 0;
  int work_ = 0;          // since the last aim()
  int work_per_run_ = 0;  // in sixteenths of a unit of work, as is credit_
  int credit_ = 0;        // a run is due while this is positive
};

/// Calls body(level, chain) for each level, and prefetches through `fetch`. Consecutive levels get
/// different chains, so that the body can keep independent sums. With FillsRegisters there is one
/// chain and no unrolling, because GCC would otherwise spill a sum.
template <class P, bool FillsRegisters = false, class Fetch, class Body>
SKINNYQR_INLINE void sweep_beside(Fetch&& fetch, int depth, const Body& body) {
  constexpr int chains = BlockingOf<P>::chains;
  for (Level<P> i; i < Level<P>::at(depth);) {
    if constexpr (P::on_host) keep_as_index(i.offset);
    fetch.template beside<chains>(i);
    if constexpr (FillsRegisters) {
      do {
        keep_as_index(i.offset);
        body(i, 0);
        i = i + 1;
      } while ((i.offset & Level<P>::at(chains - 1).offset) != 0);
    } else {
      SKINNYQR_UNROLL
      for (int chain = 0; chain < chains; ++chain) body(i + chain, chain);
      i = i + chains;
    }
  }
}

/// A sweep that gets its runs from `lookahead`. Work is roughly the multiply-adds per call of the
/// body.
template <int Work, int Streams, bool FillsRegisters = false, class P, class Body>
SKINNYQR_INLINE void sweep(int depth, const void* at_hand, Lookahead<P>& lookahead,
                           const Body& body) {
  sweep_beside<P, FillsRegisters>(lookahead.template share<Streams>(Work, at_hand), depth, body);
}

}  // namespace skinnyqr::impl
