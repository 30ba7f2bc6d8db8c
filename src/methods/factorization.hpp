// Chooses a method and runs it, with column scales if it needs them. Every Q-less task starts here.
#pragma once

#include "dense/entry_rounding.hpp"
#include "runtime/active_call.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct Factorization {
  Status status = Status::ok;
  Method method = Method::tsqr;
  ScaledFactor<Scalar> factor;  // in the call's workspace
  /// False if SVQB2 truncated, or if the sides' residuals have only their norms in the factor.
  bool whole = true;
  std::optional<Means<Scalar>> means = {};  // if the factor is that of X - means
  const bool* forgotten = nullptr;          // an accumulator's columns that count as zero

  Result failure() const { return {status, unknown_rank, method}; }
  /// What the number of rows allows.
  Index highest_rank(const ActiveCall<Scalar>& call) const {
    return std::max<Index>(call.collectives().global_rows() - (means ? 1 : 0), 0);
  }
  int rank(const ActiveCall<Scalar>& call) const {
    if (factor.r.empty()) return 0;
    const auto tolerance = rank_tolerance<Scalar>(call.options(), factor.r.cols);
    int rank = 0;
    call.collectives().on_first_rank(
        [&] {
          rank =
              rank_of(call.arena(), without_negligible_columns(call, factor.r.cols).r, tolerance);
        },
        rank);
    return int(std::min<Index>(rank, highest_rank(call)));
  }
  /// The factor, with zeros for those of its first n columns that are forgotten, or that only their
  /// entries' rounding keeps from being dependent. With `explained`, the latter depend on the
  /// others exactly instead. It is a copy only if it differs.
  ScaledFactor<Scalar> without_negligible_columns(const ActiveCall<Scalar>& call, Index n,
                                                  bool explained = false) const;
  void write_means(const ActiveCall<Scalar>& call,
                   const std::optional<MatrixRef<Scalar>>& to) const {
    if (to && means) call.transfers().copy(*to, means->rounded(call.arena()).as_const());
  }
};

/// The last `sides` columns are right-hand sides, which may depend on the others and on each
/// other without taking a Gram method out of its range.
template <class Scalar>
Factorization<Scalar> factorize(Method method, const ActiveCall<Scalar>& call, Operand<Scalar> x,
                                int sides = 0);

}  // namespace skinnyqr::impl
