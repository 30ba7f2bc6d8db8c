// CPU only: computes a real Y = X / R or Y = X B from a packed copy of R or B, a few levels at a
// time (a level is one SIMD vector from each column). LevelBuffer and SolveByLevels call it.
#pragma once

#include "kernels/scratch/fused_sweep.hpp"

namespace skinnyqr::impl {

template <class P>
class LevelTransform {
 public:
  using Scalar = typename P::Scalar;
  using Pack = typename P::Pack;
  static constexpr int height = level_buffer_height;

  /// `factor` is space for the packed copy. `x` is space for `height` levels of X, which only a
  /// product needs.
  SKINNYQR_INLINE LevelTransform(Pack* factor, Pack* x, int n)
      : x_(x), factor_(reinterpret_cast<Scalar*>(factor)), pitch_(level_pitch(n)), n_(n) {}

  /// Copies R or B in the order in which make_block reads it, and inverts R's diagonal entries.
  SKINNYQR_SWEEP void pack_factor(const MatrixRef<const Scalar>& factor, bool solves) const {
    Scalar* to = factor_;
    for (int first = 0, end = first_block(); first < n_; first = end, end += block) {
      for (int k = 0; k < (solves ? end : n_); ++k) {
        for (int c = solves ? larger(k, first) : first; c < end; ++c) {
          const Scalar entry = factor.data[k * factor.row_stride + c];
          *to++ = solves && c == k ? 1 / entry : entry;
        }
      }
    }
  }

  /// Writes `height` levels of Y, from `level` on, to y, level_pitch(n) packs apart. `starts` holds
  /// the addresses of X's columns.
  template <bool Solve>
  SKINNYQR_INLINE void make_levels(const Scalar* const* starts, Index level, Pack* y) const {
    // A product reads these levels of X once per block, so copy them together first.
    for (Index c = 0; !Solve && c < n_; ++c) {
      SKINNYQR_UNROLL
      for (int h = 0; h < height; ++h) x_[h * pitch_ + c] = at(starts[c], level + h);
    }
    const Scalar* factor = factor_;
    with_constant<block>(first_block(), [&](auto count) SKINNYQR_INLINE_LAMBDA {
      make_block<decltype(count)::value, Solve>(starts, level, y, 0, factor);
    });
    for (Index first = first_block(); first < n_; first += block)
      make_block<block, Solve>(starts, level, y, first, factor);
  }

 private:
  /// Columns per block. The block x height sums stay in registers.
  static constexpr int block = 8;

  SKINNYQR_INLINE static Pack at(const Scalar* column, Index level) {
    return P::load(column + level * P::width, 1);
  }

  /// The remainder is the first block, where a solve has the least to do.
  SKINNYQR_INLINE int first_block() const { return (n_ - 1) % block + 1; }

  /// Computes Count columns of Y from `first` on, and advances `factor` past the entries used.
  template <int Count, bool Solve>
  SKINNYQR_INLINE void make_block([[maybe_unused]] const Scalar* const* starts, Index level,
                                  Pack* y, Index first, const Scalar*& factor) const {
    Pack sums[Count][height] = {};
    if constexpr (Solve) {
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) {
        SKINNYQR_UNROLL
        for (int h = 0; h < height; ++h) sums[c][h] = at(starts[first + c], level + h);
      }
    }
    // The columns to combine: Y's earlier columns in a solve, and all of X in a product.
    const Pack* const known = Solve ? y : x_;
    const Index known_count = Solve ? first : n_;
    SKINNYQR_NO_UNROLL
    for (Index k = 0; k < known_count; ++k, factor += Count) {
      Pack held[height];
      SKINNYQR_UNROLL
      for (int h = 0; h < height; ++h) held[h] = known[h * pitch_ + k];
      SKINNYQR_UNROLL
      for (int c = 0; c < Count; ++c) add_multiple<Solve>(sums[c], held, P::fill(factor[c]));
    }
    SKINNYQR_UNROLL
    for (int j = 0; j < Count; ++j) {
      if constexpr (Solve) {
        solve_column<P>(sums, j, factor[0], factor + 1);
        factor += Count - j;
      }
      SKINNYQR_UNROLL
      for (int h = 0; h < height; ++h) y[h * pitch_ + first + j] = sums[j][h];
    }
  }

  Pack* x_;
  Scalar* factor_;
  Index pitch_;
  int n_;
};

}  // namespace skinnyqr::impl
