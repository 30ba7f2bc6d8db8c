// The triangular factor by any method: the step that every Q-less call starts with.
#pragma once

#include "dense/scaled_factor.hpp"
#include "runtime/call.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct Factorization {
  Status status = Status::ok;
  Method method = Method::tsqr;
  ScaledFactor<Scalar> factor;  // in the call's workspace
  /// False if SVQB2 truncated, or if the sides' residuals have only their norms in the factor.
  bool whole = true;
  bool delivered = false;                   // whether `destination` already holds the factor
  std::optional<Means<Scalar>> means = {};  // if the factor is that of X - means

  /// The last `sides` columns are right-hand sides, which may depend on the others and on each
  /// other without taking a Gram method out of its range. A GPU may write the factor to
  /// `destination` ahead of write().
  static Factorization by(Method method, const Call<Scalar>& call, Operand<Scalar> x, int sides = 0,
                          const MatrixRef<Scalar>& destination = {});
  /// The same, but of the centred columns if the call's options have an intercept.
  static Factorization of(Method method, const Call<Scalar>& call, const Operand<Scalar>& x,
                          int sides = 0, const MatrixRef<Scalar>& destination = {});

  Result failure() const { return {status, unknown_rank, method}; }
  /// What the number of rows allows.
  Index highest_rank(const Call<Scalar>& call) const {
    return std::max<Index>(call.global_rows() - (means ? 1 : 0), 0);
  }
  int rank(const Call<Scalar>& call) const;
  /// Pivots the factor if that is asked for, undoes its scales and writes it, unless it overflows.
  Result write(const Call<Scalar>& call, const FactorOutputs<Scalar>& outputs) const;
  void write_means(const Call<Scalar>& call, const std::optional<MatrixRef<Scalar>>& to) const;
};

}  // namespace skinnyqr::impl
