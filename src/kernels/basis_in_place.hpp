// Where a wide basis meets few columns of X, copying it would cost as much as using it. It never
// changes, so on the host the sweeps read it where it lies, once the lookahead has fetched it.
#pragma once

#include "kernels/block_dots.hpp"

namespace skinnyqr::impl {

/// A whole tile's rows of a column-major basis. With no columns, the basis is in the tile.
template <class P>
struct BasisInPlace {
  static constexpr bool possible = Unread<P>::possible;
  static constexpr int widest_block = 8;  // beyond it, the copy pays for itself
  const typename P::Scalar* corner = nullptr;
  Index col_stride = 0;
  int count = 0;

  /// The left block of [V X], if it can stay in place.
  SKINNYQR_INLINE static BasisInPlace of(const Operand<typename P::Scalar>& x, Index first_row) {
    if (!possible || x.right.cols > widest_block || x.left.row_stride != 1 || x.noise_seed != 0 ||
        x.left_scales != nullptr || x.weights.data != nullptr)
      return {};
    return {x.left.data + first_row, x.left.col_stride, int(x.left.cols)};
  }

  SKINNYQR_INLINE int columns() const { return possible ? count : 0; }
  SKINNYQR_INLINE BasisInPlace from_column(int column) const {
    return {corner + column * col_stride, col_stride, count - column};
  }
  SKINNYQR_INLINE typename P::Pack operator()(const Level<P>& i, int column) const {
    return P::load(corner + column * col_stride + (i.above + i.place) * P::width, 1);
  }
};

/// Count columns of X lose Rows columns of the basis, times a block of C.
template <class P, int Rows, int Count>
SKINNYQR_SWEEP void subtract_piece(const Tile<P> x, const BasisInPlace<P> v,
                                   const typename P::Scalar* block, Index pitch,
                                   Lookahead<P>& lookahead) {
  typename P::Pack multiples[Rows][Count];
  SKINNYQR_UNROLL
  for (int j = 0; j < Rows; ++j) {
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) multiples[j][c] = P::load(block + j * pitch + c, 0);
  }
  subtract_block<P>(x, v, multiples, lookahead);
}

/// X <- X - V C, for factor = [C; R]. Returns the rows of the factor that are left to apply.
template <class P>
SKINNYQR_INLINE MatrixRef<const typename P::Scalar> subtract_basis(
    [[maybe_unused]] const Tile<P>& x, [[maybe_unused]] const BasisInPlace<P>& v,
    MatrixRef<const typename P::Scalar> factor, [[maybe_unused]] Lookahead<P>& lookahead) {
  if constexpr (BasisInPlace<P>::possible) {
    constexpr int panel = BlockingOf<P>::panel;
    constexpr int group = BlockingOf<P>::group;
    const Groups<group> pieces(v.columns());
    for (int g = 0; g < pieces.count; ++g) {
      const BasisInPlace<P> piece = v.from_column(pieces.start(g));
      for (int first = 0; first < factor.cols; first += panel) {
        with_constant<group>(pieces.size(g), [&](auto rows) {
          with_constant<panel>(int(factor.cols) - first, [&](auto count) {
            subtract_piece<P, decltype(rows)::value, decltype(count)::value>(
                x.from_column(first), piece, factor.data + first, factor.row_stride, lookahead);
          });
        });
      }
      factor.data += pieces.size(g) * factor.row_stride;
      factor.rows -= pieces.size(g);
    }
  }
  return factor;
}

}  // namespace skinnyqr::impl
