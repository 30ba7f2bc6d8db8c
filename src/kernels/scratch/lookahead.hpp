// The loop over a tile's depth. On the host it fetches the next tile into the cache on the way,
// which stands in for the paper's asynchronous copy. On a GPU other teams hide the latency.
#pragma once

#include "kernels/tile.hpp"

namespace skinnyqr::impl {

/// For a number of streams: one run, read as two halves at once.
inline constexpr int two_halves = -1;
/// How a sweep fetches a single run. On most cores one stream falls short of the bandwidth.
inline constexpr int lone_run = host_streams_well_alone ? 1 : two_halves;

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

/// The next tile is a list of runs, each as long as one of its columns. The sweeps share them out
/// by their work, and fetch a line of each for each line that they read, since a burst stalls the
/// core.
template <class P>
class Lookahead<P, true> {
 public:
  template <int Streams>
  struct Fetch {
    // NOLINTNEXTLINE(bugprone-branch-clone): equal in some instantiations only.
    static constexpr int count = Streams == two_halves ? 2 : Streams;
    const char* starts[count + 1];

    /// Fetches as much of each run as the Levels from i on are of the tile.
    template <int Levels>
    SKINNYQR_INLINE void beside(Level<P> i) const {
      constexpr unsigned shift = Streams == two_halves ? 1 : 0;
      bytes_at<(unsigned(Levels * Level<P>::unit) >> shift)>(std::uintptr_t(i.offset) >> shift);
    }
    /// The same of one run, for a body so long that all at once would be a burst.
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

  /// Starts on the tile at `row`, paced by the work that the last tile took.
  SKINNYQR_INLINE void aim(const Operand<typename P::Scalar>& operand, Index row, int depth) {
    run_bytes_ = Index(depth) * Level<P>::unit;
    runs_ = runs_of(operand.right, row);
    later_ = runs_of(operand.left, row);
    last_.count = 0;
    if (runs_.count == 0) next_runs();
    const int count = runs_.count + later_.count;
    // A team's first tile goes by the work of a plain Gram matrix, the least of any kernel's.
    work_per_run_ = work_ > 0 && count > 0 ? work_ * 15 / count : 8 * count;
    work_ = credit_ = 0;
  }

  /// After aim, for a left block that is read where it lies, from `row` on: stays only `lead` of
  /// its columns ahead, and not a whole tile, since two wide tiles would not fit in L2. So it
  /// fetches the rest of the tile in hand, and then the start of the next.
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

  /// For a sweep of about `work` multiply-adds a level. A stream with nothing due fetches a column
  /// that the sweep reads anyway, so that the loop needs no branch.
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
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the run may lie past the matrix.
    return reinterpret_cast<const char*>(start);
  }

  SKINNYQR_INLINE void next_runs() {
    runs_ = later_;
    later_ = last_;
    last_.count = 0;
  }

  Runs runs_, later_, last_;
  Index run_bytes_ = 0;
  int work_ = 0;          // since the last aim
  int work_per_run_ = 0;  // in sixteenths, as is the credit
  int credit_ = 0;
};

/// Calls body(level, chain) for each level, and `fetch` beside it. Neighbours go to different
/// chains. A body that FillsRegisters has one chain and is not unrolled, or GCC would spill a sum.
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

/// A sweep that fetches its share of the next tile. Work is about the multiply-adds in one call of
/// the body, and Streams the most runs to fetch meanwhile.
template <int Work, int Streams, bool FillsRegisters = false, class P, class Body>
SKINNYQR_INLINE void sweep(int depth, const void* at_hand, Lookahead<P>& lookahead,
                           const Body& body) {
  sweep_beside<P, FillsRegisters>(lookahead.template share<Streams>(Work, at_hand), depth, body);
}

}  // namespace skinnyqr::impl
