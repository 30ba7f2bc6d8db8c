// CPU only: computes a real Y = X / R for StripGram before the tile is transposed into strips. A
// pack then still holds adjacent rows, so R's diagonal blocks are solved in registers, as fast as
// the rest. A few levels (one pack from each column) are solved and transposed at a time.
#pragma once

#include "kernels/scratch/level_transform.hpp"
#include "kernels/strips/tile.hpp"

namespace skinnyqr::impl {

template <class P>
inline constexpr bool has_solve_by_levels = reads_in_place<P>&& widest_solve_by_levels > 0;

template <class P>
class SolveByLevels {
 public:
  using Scalar = typename P::Scalar;
  using Pack = typename P::Pack;

  /// `room` is space for a few levels of Y, followed by the packed R.
  SKINNYQR_INLINE SolveByLevels(Pack* room, int n)
      : y_(room), transform_(room + height * level_pitch(n), nullptr, n), n_(n) {}

  SKINNYQR_INLINE void pack_factor(const MatrixRef<const Scalar>& r) const {
    transform_.pack_factor(r, true);
  }

  SKINNYQR_INLINE void solve(const Columns<P>& from, const StripTile<P>& to) const {
    const Scalar* starts[widest] = {};
    from.list(starts, n_);
    for (int level = 0; level < to.depth; level += height) {
      solve_levels(starts, level);
      for (int h = 0; h < height; ++h) transpose_level(h, to, level + h);
    }
  }

 private:
  static constexpr int height = LevelTransform<P>::height;
  static constexpr int widest = has_solve_by_levels<P> ? widest_solve_by_levels : 1;

  /// This is not inlined, since the transposition's constants would take registers from the sums.
  SKINNYQR_SWEEP void solve_levels(const Scalar* const* starts, int level) const {
    const SolveByLevels copy = *this;  // a local copy need not be reloaded after each store
    copy.transform_.template make_levels<true>(starts, level, copy.y_);
  }

  SKINNYQR_SWEEP void transpose_level(int h, const StripTile<P> to, int level) const {
    const Pack* const y = y_ + h * level_pitch(n_);
    const auto move = [&](int p, int count) SKINNYQR_INLINE_LAMBDA {
      Pack square[P::width];
      SKINNYQR_UNROLL
      for (int c = 0; c < P::width; ++c) square[c] = c < count ? y[p * P::width + c] : Pack{};
      transpose(square);
      Pack* const rows = to.pack_column(p) + level * P::width;
      SKINNYQR_UNROLL
      for (int i = 0; i < P::width; ++i) rows[i] = square[i];
    };
    const int whole = n_ / P::width, rest = n_ % P::width;
    for (int p = 0; p < whole; ++p) move(p, P::width);
    if (rest > 0) move(whole, rest);
  }

  Pack* y_;
  LevelTransform<P> transform_;
  int n_;
};

}  // namespace skinnyqr::impl
