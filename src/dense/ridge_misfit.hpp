// The residual of a ridge fit and its degrees of freedom, from the SVD of A, for
// dense/regression.hpp. Along a left singular vector with singular value s, the ridge leaves the
// fraction ridge / (s^2 + ridge) of b unfitted. If the fit would be exact without the ridge,
// because there are no more rows than parameters, both results consist of those fractions alone. A
// difference such as b - A x would then lose them to cancellation.
#pragma once

#include "dense/conditioning.hpp"
#include "dense/graded_svd.hpp"
#include "dense/means.hpp"

namespace skinnyqr::impl {

/// The object's arrays are valid until the caller's Arena::Scope ends.
template <class Scalar>
class RidgeMisfit {
 public:
  using RealType = Real<Scalar>;
  using Matrix = MatrixRef<Scalar>;

  /// `joint` is the factor of [A B], and A has n columns and the given rank.
  RidgeMisfit(Arena& arena, const ScaledFactor<Scalar>& joint, Index n, Index rank, double ridge)
      : rank_(rank),
        shares_(arena.take<WideReal>(rank)),
        rotated_(copy_of(arena, joint.r.columns(n, joint.r.cols - n))) {
    const Arena::Scope scope(arena);
    const Matrix u = arena.zeros<Scalar>(n, n), top = rotated_.block(0, 0, n, rotated_.cols);
    const auto rotate = [&](const Matrix& a) {
      Lapack<Scalar>::multiply(Op::adjoint, u, Op::plain, copy_of(arena, a), a);
    };
    // Truncate A to its rank first, by an SVD with unit columns. Otherwise the rounding errors of a
    // large column could be mistaken for a singular value that belongs to a small column.
    const auto a = joint.leading(n).copy(arena);
    RealType* const sigma = arena.take<RealType>(n);
    Lapack<Scalar>::svd(arena, with_unit_columns(arena, a.r, arena.take<RealType>(n)), sigma, u);
    rotate(a.r);
    rotate(top);
    set_zero(a.r.block(rank, 0, n - rank, n));

    const int exponent = central_exponent(a);
    for (Index j = 0; j < n; ++j) a.exponents[j] -= exponent;
    graded_svd(arena, a, sigma, u, arena.zeros<Scalar>(n, n));
    rotate(top);
    for (Index i = 0; i < rank; ++i)
      shares_[i] = ridge / (squared(widened(sigma[i], exponent)) + ridge);
  }

  /// trace((I - H)^2) within A's span, for the hat matrix H.
  WideReal freedom() const {
    WideReal sum = 0;
    for (Index i = 0; i < rank_; ++i) sum += squared(shares_[i]);
    return sum;
  }

  /// The norms of the residual of B's column k within A's span and outside it. Both are scaled like
  /// that stored column.
  WideReal within_span(Index k) const {
    WideReal sum = 0;
    for (Index i = 0; i < rank_; ++i) sum += squared(Wide<Scalar>(rotated_(i, k)) * shares_[i]);
    return std::sqrt(sum);
  }
  RealType outside_span(Index k) const {
    return norm_of(rotated_.block(rank_, k, rotated_.rows - rank_, 1));
  }

 private:
  Index rank_;
  WideReal* shares_;
  Matrix rotated_;  // [U^H R12; R22], where joint = [R11 R12; 0 R22] and R11 = U S V^H
};

}  // namespace skinnyqr::impl
