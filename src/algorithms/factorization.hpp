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

  static Factorization of(const Call<Scalar>& call, Operand<Scalar> x);

  Result failure() const { return {status, unknown_rank, method}; }
  int rank(const Call<Scalar>& call) const;
  /// Writes R, unless it overflows.
  Result write(const Call<Scalar>& call, const MatrixRef<Scalar>& r) const;
};

}  // namespace skinnyqr::impl
