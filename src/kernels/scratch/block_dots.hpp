// Two inner loops that the TSQR, Gram and rectangular kernels share, on CPUs and GPUs: a block of
// dot products, and a block update. Each is one sweep (a loop down the rows of a tile).
#pragma once

#include "kernels/scratch/columns.hpp"
#include "kernels/scratch/lookahead.hpp"

namespace skinnyqr::impl {

/// Cuts `total` columns into groups of at most Max. The last two groups are about equal in size,
/// because a lone column has too few sums to keep the multipliers busy.
template <int Max>
struct Groups {
  int total;
  int count;

  SKINNYQR_INLINE explicit Groups(int columns) : total(columns), count((columns + Max - 1) / Max) {}
  SKINNYQR_INLINE int start(int g) const {
    if (g == count) return total;
    if (g == 0 || g < count - 1) return g * Max;
    return ((g - 1) * Max + total + 1) / 2;
  }
  SKINNYQR_INLINE int size(int g) const { return start(g + 1) - start(g); }
};

/// dots[j][c] += a(:, j)^H b(:, c). At each level, one block's entries stay in registers while the
/// other block's are loaded one by one. A CPU holds the narrower block.
template <class P, int Streams, int Left, int Right, class A, class B>
SKINNYQR_INLINE void add_block_dots(typename P::Pack (&dots)[Left][Right], const A& a, const B& b,
                                    int depth, Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  constexpr bool holds_left = P::on_host && Left < Right;
  // NOLINTNEXTLINE(bugprone-branch-clone): equal in some instantiations only.
  constexpr int fewer = holds_left ? Left : Right, others = holds_left ? Right : Left;
  constexpr bool fills_registers =
      P::on_host && (Left * Right + fewer + 1) * P::parts >= host_vector_registers;
  sweep<Left * Right, Streams, fills_registers>(
      depth, a.start(), lookahead, [&](Level<P> i, int /*chain*/) SKINNYQR_INLINE_LAMBDA {
        Pack held[fewer];
        SKINNYQR_UNROLL
        for (int k = 0; k < fewer; ++k) held[k] = in_register(holds_left ? a(i, k) : b(i, k));
        SKINNYQR_UNROLL
        for (int other = 0; other < others; ++other) {
          const Pack x = in_register(holds_left ? b(i, other) : a(i, other));
          SKINNYQR_UNROLL
          for (int k = 0; k < fewer; ++k) {
            if constexpr (holds_left) {
              add_dot(dots[k][other], held[k], x);
            } else {
              add_dot(dots[other][k], x, held[k]);
            }
          }
        }
      });
}

/// to(:, c) <- x(:, c) - the sum over j of w(:, j) multiples[j][c].
template <class P, int Streams, int Rows, int Count, class X, class W>
SKINNYQR_INLINE void subtract_block(const Tile<P>& to, const X& x, const W& w,
                                    const typename P::Pack (&multiples)[Rows][Count],
                                    Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  const auto subtract = [&](Level<P> i, int /*chain*/) SKINNYQR_INLINE_LAMBDA {
    if constexpr (Count > BlockingOf<P>::strip) {
      // A row of x this long does not fit in registers beside the multiples, so hold the row of w.
      Pack directions[Rows];
      SKINNYQR_UNROLL
      for (int j = 0; j < Rows; ++j) directions[j] = in_register(w(i, j));
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) {
        Pack entry = x(i, c);
        SKINNYQR_UNROLL
        for (int j = 0; j < Rows; ++j) subtract_product(entry, directions[j], multiples[j][c]);
        to(i, c) = entry;
      }
    } else {
      Pack row[Count];
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) row[c] = x(i, c);
      SKINNYQR_UNROLL
      for (int j = 0; j < Rows; ++j) {
        const Pack direction = in_register(w(i, j));
        SKINNYQR_UNROLL
        for (int c = 0; c < Count; ++c) subtract_product(row[c], direction, multiples[j][c]);
      }
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) to(i, c) = row[c];
    }
  };
  sweep<Rows * Count, Streams>(to.depth, w.start(), lookahead, subtract);
}

}  // namespace skinnyqr::impl
