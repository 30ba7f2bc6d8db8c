// Makes and applies one Householder reflector of the trapezoid [R; W], where W is a tile. Every
// TSQR inner loop uses it, on CPUs and GPUs.
#pragma once

#include <limits>

#include "kernels/kernel_arguments.hpp"
#include "portability/pack.hpp"
#include "portability/reciprocals.hpp"

namespace skinnyqr::impl {

/// The reflector that maps the column (r; w), with r >= 0, to (beta; 0), with beta >= 0. Here r is
/// the diagonal entry of R, and w is the tile's column. The Householder vector is (r + beta; w), so
/// w stays in the tile as it is. R's row also changes sign, which makes beta positive.
///
/// The reflector is unitary only if w_squared = |w|^2 is accurate relative to beta^2 in this
/// running factor, which may hold a tiny part of a large column. TSQR must therefore never flush
/// subnormal numbers to zero.
template <class P>
struct Reflector {
  using Pack = typename P::Pack;
  using RealPack = typename P::RealPack;
  static constexpr typename P::Real smallest_square =
      std::numeric_limits<typename P::Real>::min() * smallest_square_factor;

  RealPack growth;        // beta - r
  RealPack inverse_beta;  // 1 / beta
  RealPack inverse_head;  // 1 / (r + beta)

  /// A column whose square would lose digits to underflow gets the identity. The caller rescales
  /// if that could matter.
  SKINNYQR_INLINE static Reflector make(const RealPack& r, const RealPack& w_squared) {
    const RealPack limit = P::fill(smallest_square);
    const RealPack one = P::fill(1);
    const RealPack square = r * r + w_squared;
    const RealPack beta = square_root(square) + zero_below(limit, square, one);
    const RealPack inverse_head = zero_below(square, limit, one / (r + beta));
    return {w_squared * inverse_head, zero_below(square, limit, one / beta), inverse_head};
  }

  /// Like make(), but from the hardware's estimates and without a branch. It is for a tile in a
  /// GPU's registers, where every lane waits for the reflector.
  SKINNYQR_INLINE static Reflector from_estimates(const RealPack& r, const RealPack& w_squared) {
    const RealPack square = r * r + w_squared;
    const bool reflects = !(square < P::fill(smallest_square));  // NaN must spread
    const auto beta = roots_if(reflects, square);
    const RealPack inverse_head = reciprocal_if(reflects, r + beta.root, r + beta.rough_root);
    return {w_squared * inverse_head, beta.reciprocal, inverse_head};
  }

  /// Returns beta, for a reflector that from_estimates made. A Newton step on `growth` removes the
  /// estimates' error in the last bit, so a column with a single entry gives that entry's magnitude
  /// exactly, and cannot overflow.
  SKINNYQR_INLINE RealPack new_diagonal(const RealPack& r, const RealPack& w_squared) const {
    const RealPack residual = fused(-growth, fused(P::fill(2), r, growth), w_squared);
    return r + fused(residual, inverse_beta * P::fill(0.5), growth);
  }

  /// Applies the reflector to another column, given `dot`, the product of w with that column's part
  /// in the tile. Updates the column's `entry` of R, and returns the multiple of w to subtract from
  /// the part in the tile. The update is an increment, so that R is rounded only once.
  SKINNYQR_INLINE Pack apply(Pack& entry, const Pack& dot) const {
    const Pack before = entry;
    entry = before + (dot - before * growth) * inverse_beta;
    return (before + entry) * inverse_head;
  }
};

}  // namespace skinnyqr::impl
