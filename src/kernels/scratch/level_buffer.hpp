// CPU only: the Gram kernel's steps for a real Y = X / R or Y = X B that is too wide for
// fused_sweep.hpp. ScratchGram calls them. Y goes to a short buffer that stays in L1, and is stored
// level by level (a level is one SIMD vector from each column).
#pragma once

#include "kernels/scratch/level_transform.hpp"

namespace skinnyqr::impl {

template <class P>
inline constexpr bool has_level_buffer = reads_in_place<P>&& widest_level_buffer > 0;

/// A view of a team's running Gram matrix and the buffers behind it, as LevelLayout places them.
template <class P>
class LevelBuffer {
 public:
  using Scalar = typename P::Scalar;
  using Pack = typename P::Pack;

  SKINNYQR_INLINE LevelBuffer(Pack* state, int n) : LevelBuffer(state, n, {n, P::width}) {}

  SKINNYQR_INLINE void pack_factor(const MatrixRef<const Scalar>& factor, bool solves) const {
    transform_.pack_factor(factor, solves);
  }

  /// Fills the buffer with Y, a few levels at a time.
  template <bool Solve>
  SKINNYQR_SWEEP void make_y(const Columns<P>& from, int depth) const {
    const LevelBuffer copy = *this;  // a local copy need not be reloaded after each store
    const Scalar* starts[widest] = {};
    from.list(starts, n_);
    for (Index level = 0; level < depth; level += level_buffer_height)
      copy.transform_.template make_levels<Solve>(starts, level, copy.y_ + level * copy.pitch_);
  }

  /// Adds Y^H Y in bands of a few of its rows, and prefetches the next tile meanwhile. The
  /// remainder is the first band, so that the columns right of each diagonal block are a multiple
  /// of `band`.
  SKINNYQR_SWEEP void add_gram(int depth, Lookahead<P>& lookahead) const {
    const LevelBuffer copy = *this;
    const int odd = (n_ - 1) % band + 1;
    with_constant<band>(odd, [&](auto rows) SKINNYQR_INLINE_LAMBDA {
      copy.template add_band<decltype(rows)::value>(0, depth, lookahead);
    });
    for (int row = odd; row < copy.n_ - band; row += band)
      copy.template add_band<band>(row, depth, lookahead);
    copy.template add_block<band, 0, true>(copy.n_ - band, 0, depth, lookahead);
  }

 private:
  /// The largest block of sums in registers is band x long_block.
  static constexpr int band = 4, long_block = 6;
  static constexpr int widest = has_level_buffer<P> ? widest_level_buffer : 1;

  SKINNYQR_INLINE LevelBuffer(Pack* state, int n, const LevelLayout& layout)
      : gram_{state, 0},
        y_(state + layout.y),
        transform_(state + layout.factor, state + layout.x, n),
        pitch_(layout.pitch),
        n_(n) {}

  /// Adds the band from `row` on. Its diagonal block has too few sums for a sweep of its own, so it
  /// shares one with the square block beside it. Long blocks come in pairs, which leaves a whole
  /// number of square blocks.
  template <int Rows>
  SKINNYQR_INLINE void add_band(int row, int depth, Lookahead<P>& lookahead) const {
    add_block<Rows, band, true>(row, row + Rows, depth, lookahead);
    int column = row + Rows + band;
    for (const int end = n_ - (n_ - column) % (2 * long_block); column < end; column += long_block)
      add_block<Rows, long_block, false>(row, column, depth, lookahead);
    for (; column < n_; column += band) add_block<Rows, band, false>(row, column, depth, lookahead);
  }

  /// Adds the dot products of Rows columns of Y, from `row` on, with Count columns from `column`
  /// on. WithTriangle adds the diagonal block at `row` too, and requires column = row + Rows.
  template <int Rows, int Count, bool WithTriangle>
  SKINNYQR_INLINE void add_block(int row, int column, int depth, Lookahead<P>& lookahead) const {
    constexpr int own = WithTriangle ? Rows : 0, work = Rows * Count + gram_state(0, own);
    Pack dots[own + Count][Rows] = {};
    const Pack *left = y_ + row, *right = y_ + column;
    const auto fetch = lookahead.template share<(WithTriangle ? 4 : 2)>(work, y_);
    SKINNYQR_NO_UNROLL
    for (Level<P> i; i < Level<P>::at(depth); i = i + 1, left += pitch_, right += pitch_) {
      keep_as_index(i.offset);
      Pack held[Rows];
      SKINNYQR_UNROLL
      for (int j = 0; j < Rows; ++j) held[j] = in_register(left[j]);
      SKINNYQR_UNROLL
      for (int c = 0; c < own + Count; ++c) {
        const Pack other = c < own ? held[c] : in_register(right[c - own]);
        SKINNYQR_UNROLL
        for (int j = 0; j < Rows; ++j) {
          if (j <= c || !WithTriangle) add_dot(dots[c][j], held[j], other);
        }
      }
      fetch.template beside<1>(i);
    }
    const int first = WithTriangle ? row : column;
    Pack* sums = &gram_(row, first);
    SKINNYQR_UNROLL
    for (int c = 0; c < own + Count; ++c) {
      SKINNYQR_UNROLL
      for (int j = 0; j < Rows; ++j) {
        if (j <= c || !WithTriangle) sums[j] = sums[j] + dots[c][j];
      }
      sums += gram_.height(first + c);
    }
  }

  PackedGram<P> gram_;
  Pack* y_;
  LevelTransform<P> transform_;
  Index pitch_;
  int n_;
};

}  // namespace skinnyqr::impl
