// The triangular factor by any method: the step that every Q-less call starts with.
#pragma once

#include "algorithms/call.hpp"
#include "dense/scaled_factor.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct Factorization {
  Status status = Status::ok;
  Method method = Method::tsqr;
  ScaledFactor<Scalar> factor;  // in the call's workspace
  /// False if SVQB2 truncated, or if the sides' residuals have only their norms in the factor.
  bool whole = true;
  bool delivered = false;  // whether `destination` already holds the factor

  /// The last `sides` columns are right-hand sides, which may depend on the others and on each
  /// other without taking a Gram method out of its range. A GPU may write the factor to
  /// `destination` ahead of write().
  static Factorization by(Method method, const Call<Scalar>& call, Operand<Scalar> x, int sides = 0,
                          const MatrixRef<Scalar>& destination = {});
  static Factorization of(const Call<Scalar>& call, const Operand<Scalar>& x, int sides = 0) {
    return by(call.options().method, call, x, sides);
  }

  Result failure() const { return {status, unknown_rank, method}; }
  int rank(const Call<Scalar>& call) const;
  /// Undoes the factor's scales and writes it, unless it overflows.
  Result write(const Call<Scalar>& call, const MatrixRef<Scalar>& r) const;
};

}  // namespace skinnyqr::impl
