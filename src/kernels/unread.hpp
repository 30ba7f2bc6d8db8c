// On the host, copying a tile takes as long as several sweeps over it. So the loader leaves plain
// column-major rows unread, and the first sweep that needs a column copies it as it computes.
#pragma once

#include "kernels/lookahead.hpp"

namespace skinnyqr::impl {

/// The rows that belong in a tile but are not there yet, if any.
template <class P>
struct Unread {
  using Scalar = typename P::Scalar;
  static constexpr bool possible = P::vectorized && !P::complex;
  const Operand<Scalar>* operand = nullptr;
  Index first_row = 0;

  SKINNYQR_INLINE explicit operator bool() const { return possible && operand != nullptr; }
  SKINNYQR_INLINE const Scalar* column(int c) const {
    const auto& block = c < operand->left.cols ? operand->left : operand->right;
    const Index own = c < operand->left.cols ? c : c - operand->left.cols;
    return block.data + first_row + own * block.col_stride;
  }
};

/// A sweep that calls body(level, chain, x), where x is that level of Count columns from `first`
/// on. Unread columns come from the matrix, and are in the tile afterwards.
template <int Work, int Count, class P, class Body>
SKINNYQR_INLINE void sweep_columns(const Tile<P>& tile, [[maybe_unused]] const Unread<P>& unread,
                                   int first, Lookahead<P>& lookahead, const Body& body) {
  const Tile<P> columns = tile.from_column(first);
  if constexpr (Unread<P>::possible) {
    if (unread) {
      const typename P::Scalar* starts[Count];
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) starts[c] = unread.column(first + c);
      sweep<Work>(tile, lookahead, [&](Level<P> i, int chain) SKINNYQR_INLINE_LAMBDA {
        typename P::Pack x[Count];
        SKINNYQR_UNROLL
        for (int c = 0; c < Count; ++c) {
          x[c] = in_register(P::load(starts[c] + (i.above + i.place) * P::width, 1));
          columns(i, c) = x[c];
        }
        body(i, chain, x);
      });
      return;
    }
  }
  sweep<Work>(tile, lookahead, [&](Level<P> i, int chain) SKINNYQR_INLINE_LAMBDA {
    typename P::Pack x[Count];
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) x[c] = in_register(columns(i, c));
    body(i, chain, x);
  });
}

}  // namespace skinnyqr::impl
