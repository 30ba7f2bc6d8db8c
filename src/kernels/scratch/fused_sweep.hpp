// CPU only: transforms a narrow real tile X and adds Y^H Y to the running Gram matrix, in a single
// sweep (a loop down the rows). Y = X / R or Y = X B never leaves the registers, and X streams in
// evenly. ScratchGram calls add_in_one_sweep; tuning/fused_shape.hpp sets the widths.
#pragma once

#include "kernels/scratch/gram_sweeps.hpp"
#include "tuning/fused_shape.hpp"

namespace skinnyqr::impl {

/// The sweep for so few columns that the sums stay in registers too. `factor` is R if Solve is
/// true, and otherwise B.
template <class P, int Count, bool Solve>
SKINNYQR_SWEEP void add_transformed(const GramUpdate<P>& update,
                                    const MatrixRef<const typename P::Scalar>& factor,
                                    Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  Pack multiples[Count][Count];
  SKINNYQR_UNROLL
  for (int c = 0; c < Count; ++c) {
    SKINNYQR_UNROLL
    for (int j = 0; j < Count; ++j) {
      const auto entry = factor.data[j * factor.row_stride + c];
      multiples[j][c] = P::fill(Solve && j == c ? 1 / entry : entry);
    }
  }
  const auto x = update.from.template pick<Count>(0);
  const auto transform = [&](Level<P> i, Pack* y) SKINNYQR_INLINE_LAMBDA {
    SKINNYQR_UNROLL
    for (int c = 0; c < Count; ++c) y[c] = Solve ? x(i, c) : in_register(x(i, 0)) * multiples[0][c];
    SKINNYQR_UNROLL
    for (int j = Solve ? 0 : 1; j < Count; ++j) {
      if constexpr (Solve) y[j] = y[j] * multiples[j][j];
      const Pack known = in_register(Solve ? y[j] : x(i, j));
      SKINNYQR_UNROLL
      for (int c = Solve ? j + 1 : 0; c < Count; ++c)
        y[c] = Solve ? y[c] - known * multiples[j][c] : y[c] + known * multiples[j][c];
    }
  };
  add_triangle<P, Count, Count>(update, 0, x.start(), lookahead, transform);
}

/// to += of * multiple, or with Minus to -= of * multiple, at several levels.
template <bool Minus, class Pack, int Height>
SKINNYQR_INLINE void add_multiple(Pack (&to)[Height], const Pack (&of)[Height],
                                  const Pack& multiple) {
  SKINNYQR_UNROLL
  for (int h = 0; h < Height; ++h) multiply_add<Minus>(to[h], of[h], multiple);
}

/// Step j of the triangular solve y <- y / R. `inverse` is 1 / R(j, j), and `rest` points to the
/// entries of R's row j that follow the diagonal.
template <class P, int Count, int Height>
SKINNYQR_INLINE void solve_column(typename P::Pack (&y)[Count][Height], int j,
                                  typename P::Scalar inverse, const typename P::Scalar* rest) {
  SKINNYQR_UNROLL
  for (int h = 0; h < Height; ++h) y[j][h] = y[j][h] * P::fill(inverse);
  SKINNYQR_UNROLL
  for (int c = 0; c < Count; ++c) {  // icpx unrolls only loops with constant bounds
    if (c > j) add_multiple<true>(y[c], y[j], P::fill(rest[c - j - 1]));
  }
}

/// The sweep for more columns. Several levels of Y fill the registers, and the sums stay in L1. All
/// those levels are added to a sum at once, so they share the cost of its load and store.
template <class P, int Count, bool Solve>
SKINNYQR_SWEEP void add_levels_at_once(const GramUpdate<P>& update,
                                       const MatrixRef<const typename P::Scalar>& factor,
                                       Lookahead<P>& lookahead) {
  using Pack = typename P::Pack;
  constexpr int height = levels_in_registers<(Solve ? Count : Count + 1)>;
  constexpr int entries = gram_state(0, Count);
  const Index pitch = factor.row_stride;
  const auto* corner = factor.data;
  typename P::Scalar inverse_diagonal[Count] = {};
  for (int c = 0; Solve && c < Count; ++c) inverse_diagonal[c] = 1 / corner[c * pitch + c];
  const auto* inverses = inverse_diagonal;
  Pack tile_sums[entries];
  SKINNYQR_UNROLL
  for (Pack& sum : tile_sums) sum = in_register(Pack{});  // a call to memset would take longer
  Pack* sums = tile_sums;

  const auto x = update.from.template pick<Count>(0);
  const auto fetch = lookahead.template share<Count>(Count * (Count + 5) / 2, x.start());
  for (Level<P> i, end = Level<P>::at(update.depth); i < end; i = i + height) {
    keep_as_index(i.offset);
    // Without these, the compiler would load all that they point to before the loop, and spill it.
    keep_as_index(sums);
    keep_as_index(corner);
    keep_as_index(inverses);
    const auto* row = corner;
    const auto next_row = [&](int j) SKINNYQR_INLINE_LAMBDA {
      row += pitch;
      keep_as_index(row);
      fetch.template one_beside<height>(j, i);
    };
    Pack y[Count][height] = {};
    SKINNYQR_UNROLL
    for (int j = 0; j < Count; ++j) {
      Pack held[height];
      SKINNYQR_UNROLL
      for (int h = 0; h < height; ++h) (Solve ? y[j] : held)[h] = in_register(x(i + h, j));
      if constexpr (!Solve) {
        SKINNYQR_UNROLL
        for (int c = 0; c < Count; ++c) add_multiple<false>(y[c], held, P::fill(row[c]));
        next_row(j);
      }
    }
    SKINNYQR_UNROLL
    for (int j = 0; j < Count; ++j) {
      if constexpr (Solve) {
        solve_column<P>(y, j, inverses[j], row + j + 1);
        next_row(j);
      }
      SKINNYQR_UNROLL
      for (int k = 0; k <= j; ++k) {
        Pack sum = sums[gram_state(0, j) + k];
        SKINNYQR_UNROLL
        for (int h = 0; h < height; ++h) add_dot(sum, y[k][h], y[j][h]);
        sums[gram_state(0, j) + k] = sum;
      }
    }
  }
  Pack* const totals = update.gram.data;
  for (int k = 0; k < entries; ++k) totals[k] = totals[k] + sums[k];
}

template <class P, bool Solve>
SKINNYQR_INLINE void add_transformed_at_any_width(const GramUpdate<P>& update,
                                                  const MatrixRef<const typename P::Scalar>& factor,
                                                  Lookahead<P>& lookahead) {
  constexpr int narrow = Solve ? widest_fused : widest_fused_product;
  constexpr int widest = narrow > widest_with_sums_in_cache ? narrow : widest_with_sums_in_cache;
  with_constant<widest>(int(factor.cols), [&](auto size) {
    constexpr int count = decltype(size)::value;
    if constexpr (count <= narrow) {
      add_transformed<P, count, Solve>(update, factor, lookahead);
    } else {
      add_levels_at_once<P, count, Solve>(update, factor, lookahead);
    }
  });
}

template <class P>
SKINNYQR_INLINE void add_in_one_sweep(const GramUpdate<P>& update, int n,
                                      const GramSteps<typename P::Scalar>& steps,
                                      Lookahead<P>& lookahead) {
  using Transform = typename GramSteps<typename P::Scalar>::Transform;
  if (steps.transform == Transform::solve)
    return add_transformed_at_any_width<P, true>(update, steps.factor, lookahead);
  if (steps.transform == Transform::multiply)
    return add_transformed_at_any_width<P, false>(update, steps.factor, lookahead);
  with_constant<widest_fused>(n, [&](auto size) {
    add_diagonal_block<P, decltype(size)::value, false>(update, 0, {}, lookahead);
  });
}

}  // namespace skinnyqr::impl
