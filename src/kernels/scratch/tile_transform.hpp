// Computes Y from X in a tile in scratch, on CPUs and GPUs: a product, a subtraction or a
// triangular solve. ScratchGram, HostPanels and GpuPanels call TileTransform::run. Y is computed in
// blocks that fit in registers: a few columns by a few levels (a level is one pack per column).
#pragma once

#include "kernels/scratch/block_dots.hpp"

namespace skinnyqr::impl {

/// A Count x Count diagonal block of R, with the reciprocals of its diagonal.
template <class P, int Count>
struct DiagonalBlock {
  const typename P::Scalar* entries;
  Index pitch;
  typename P::Real inverses[Count];

  SKINNYQR_INLINE static DiagonalBlock at(const typename P::Scalar* entries, Index pitch) {
    DiagonalBlock block{entries, pitch, {}};
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) block.inverses[c] = 1 / P::read_real(entries + c * pitch + c);
    return block;
  }

  /// y <- y / R, for Height levels.
  template <int Height>
  SKINNYQR_INLINE void solve(typename P::Pack (&y)[Count][Height]) const {
    SKINNYQR_UNROLL
    for (int j = 0; j < Count; ++j) {
      SKINNYQR_UNROLL
      for (int h = 0; h < Height; ++h) y[j][h] = y[j][h] * P::fill(inverses[j]);
      SKINNYQR_UNROLL
      for (int c = j + 1; c < Count; ++c) {
        const auto multiple = P::load(entries + j * pitch + c, 0);
        SKINNYQR_UNROLL
        for (int h = 0; h < Height; ++h) subtract_product(y[c][h], y[j][h], multiple);
      }
    }
  }
};

enum class Make {
  product,     // Y = X B
  difference,  // Y = X - V C
  quotient     // Y = X / R
};

/// Y starts at the tile's column `offset`. The columns before it hold X in a product, and V in a
/// difference. In a quotient `offset` is 0. A difference and a quotient overwrite X. `factor` is B,
/// C or R, row-major.
template <class P>
struct TileTransform {
  using Pack = typename P::Pack;
  static constexpr int panel = BlockingOf<P>::panel;
  template <int Count>
  static constexpr int height_for = Count <= panel ? BlockingOf<P>::solve_rows
                                                   : (BlockingOf<P>::solve_rows + 1) / 2;
  Tile<P> tile;
  Columns<P> from;  // where a subtraction or a solve reads X
  MatrixRef<const typename P::Scalar> factor;
  int offset;

  template <int Count, Make What>
  SKINNYQR_INLINE DiagonalBlock<P, Count> triangle_at([[maybe_unused]] int first) const {
    if constexpr (What != Make::quotient) return {};
    return DiagonalBlock<P, Count>::at(factor.data + first * factor.row_stride + first,
                                       factor.row_stride);
  }

  /// Computes Count columns of Y from `first` on, at height_for<Count> levels from i on.
  template <int Count, Make What, class X>
  SKINNYQR_INLINE void make_block([[maybe_unused]] const X& x, int first, Level<P> i,
                                  [[maybe_unused]] const DiagonalBlock<P, Count>& triangle) const {
    constexpr int height = height_for<Count>;
    Pack sums[Count][height] = {};
    constexpr bool solves = What == Make::quotient, subtracts = What != Make::product;
    if constexpr (subtracts) {
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) {
        SKINNYQR_UNROLL
        for (int h = 0; h < height; ++h) sums[c][h] = x(i + h, c);
      }
    }
    const Index pitch = factor.row_stride;
    const auto* const diagonal = factor.data + (solves ? first : offset) * pitch + first;
    // The columns to combine: X in a product, V in a difference, Y's earlier columns in a solve.
    Tile<P> known = tile;
    for (const auto* row = factor.data + first; row != diagonal;
         row += pitch, known = known.from_column(1)) {
      Pack held[height];
      SKINNYQR_UNROLL
      for (int h = 0; h < height; ++h) held[h] = in_register(known(i + h, 0));
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) {
        const Pack multiple = P::load(row + c, 0);
        SKINNYQR_UNROLL
        for (int h = 0; h < height; ++h) multiply_add<subtracts>(sums[c][h], held[h], multiple);
      }
    }
    if constexpr (solves) triangle.solve(sums);
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) {
      SKINNYQR_UNROLL
      for (int h = 0; h < height; ++h) tile.from_column(offset + first)(i + h, c) = sums[c][h];
    }
  }

  /// Calls make_block for all of one lane's levels, and prefetches meanwhile.
  template <int Count, Make What>
  SKINNYQR_SWEEP void make_columns(int first, int lane, int lanes, Lookahead<P>& lookahead) const {
    constexpr int height = height_for<Count>;
    const TileTransform copy = *this;  // a local copy need not be reloaded after each store
    const auto x = from.template pick<Count>(offset + first);
    const int known = What == Make::quotient ? first : offset;
    const auto triangle = triangle_at<Count, What>(first);
    constexpr int streams = Count == 1 ? lone_run : (Count + 1) / 2;
    const auto fetch =
        lookahead.template share<streams>(Count * (known + Count), &tile(0, offset + first));
    for (auto i = Level<P>::at(lane * height); i < Level<P>::at(copy.tile.depth);
         i = i + lanes * height) {
      if constexpr (P::on_host) keep_as_index(i.offset);
      copy.template make_block<Count, What>(x, first, i, triangle);
      fetch.template beside<height>(i);
    }
  }

  /// CPU: computes all columns from `start` on, which must be whole panels. Finishes a few levels
  /// before it starts the next, so that they stay in L1.
  template <Make What>
  SKINNYQR_SWEEP void make_rows(int start) const {
    const TileTransform copy = *this;
    for (Level<P> i; i < Level<P>::at(copy.tile.depth); i = i + height_for<panel>) {
      for (int first = start; first < copy.factor.cols; first += panel) {
        copy.template make_block<panel, What>(copy.from.template pick<panel>(copy.offset + first),
                                              first, i,
                                              copy.template triangle_at<panel, What>(first));
      }
    }
  }

  /// One thread transforms its rows of the tile, which are divided among its lanes. On a CPU,
  /// `by_rows` selects make_rows instead of make_columns.
  template <Make What, class Team>
  SKINNYQR_INLINE void run(const Team& team, int lanes, [[maybe_unused]] bool by_rows,
                           Lookahead<P>& lookahead) const {
    const int n = int(factor.cols);
    for_lanes(team, lanes, [&](int lane) {
      // The first block absorbs the remainder, since a solve has the least to do there.
      constexpr int widest = BlockingOf<P>::first_block;
      const int odd = n <= widest ? n : widest - (panel - (n - widest) % panel) % panel;
      for (int first = 0, count = odd; first < n; first += count, count = panel) {
        if constexpr (P::on_host) {
          if (by_rows && count == panel) return make_rows<What>(first);
        }
        with_constant<widest>(count, [&](auto constant) {
          make_columns<decltype(constant)::value, What>(first, lane, lanes, lookahead);
        });
      }
    });
  }
};

}  // namespace skinnyqr::impl
