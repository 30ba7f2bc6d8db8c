// Computes the triangular factor R of a tall matrix without forming Q: chooses a method, runs it,
// and repeats it with column scales after an overflow or underflow. The tasks that need only R,
// such as `factor`, `least_squares` and `svd`, start here.
#pragma once

#include "dense/entry_rounding.hpp"
#include "runtime/active_call.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct Factorization {
  Status status = Status::ok;
  Method method = Method::tsqr;
  ScaledFactor<Scalar> factor;  // stored in the call's workspace
  /// Whether `factor` is a complete factor of X. False if SVQB2 truncated a direction, or if the
  /// block for the right-hand sides' residuals holds only their norms (see dense/residuals.hpp).
  bool whole = true;
  std::optional<Means<Scalar>> means = {};  // present if the factor is that of X - means
  const bool* forgotten = nullptr;          // flags an Accumulator's columns that count as zero

  Result failure() const { return {status, unknown_rank, method}; }
  /// The largest matrix rank that the number of rows allows. Centring lowers it by one.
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
  /// Returns the factor with zeros in place of the negligible columns among its first n: those that
  /// are forgotten, and those that are dependent except for the rounding of their entries (see
  /// dense/entry_rounding.hpp). With `explained`, the latter are made exactly dependent instead.
  /// The result is a copy if anything changed, and otherwise `factor` itself.
  ScaledFactor<Scalar> without_negligible_columns(const ActiveCall<Scalar>& call, Index n,
                                                  bool explained = false) const;
  void write_means(const ActiveCall<Scalar>& call,
                   const std::optional<MatrixRef<Scalar>>& to) const {
    if (to && means) call.transfers().copy(*to, means->rounded(call.arena()).as_const());
  }
};

/// Factors x over all MPI ranks. The last `rhs_count` columns are right-hand sides. They may depend
/// on the other columns and on each other without causing a Gram method to break down.
template <class Scalar>
Factorization<Scalar> factorize(Method method, const ActiveCall<Scalar>& call, Operand<Scalar> x,
                                int rhs_count = 0);

}  // namespace skinnyqr::impl
