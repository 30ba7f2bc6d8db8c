// What every call takes and returns. All calls share these rules:
// - A tall argument has m rows. It is a rank-2 View that the execution space can access, in
//   LayoutLeft, LayoutRight or LayoutStride. A small one may be on the host too.
// - Wrong extents, overlapping arguments, an exceeded limit or a bad option throw
//   std::invalid_argument. Wrong types fail a static_assert.
// - A pass reads a tall matrix once. Each call states its passes. A column that is zero, not finite
//   or near the end of the exponent range costs one more, and in the last case a repeat with
//   scales.
#pragma once

#include <skinnyqr/version.h>

#include <iosfwd>

namespace skinnyqr {

/// How a call finds its triangular factor. Condition numbers are in double, with unit columns.
enum class Method {
  automatic,        ///< tsqr or sampled_cholqr, whichever should be quicker.
  tsqr,             ///< Householder TSQR: one pass, for any matrix.
  cholqr2,          ///< A Gram method: two passes, for conditions up to at least 1e6.
  svqb2,            ///< A Gram method: two passes, to at least 1e6. It may truncate beyond.
  shifted_cholqr3,  ///< A Gram method: three passes, to at least 1e10.
  sampled_cholqr    ///< One pass, and then tsqr if that proves inaccurate. For any matrix.
};

/// How a call ended. Misuse throws instead.
enum class Status {
  ok,         ///< The outputs are right, to a small multiple of eps.
  breakdown,  ///< The method cannot give a right answer for this matrix.
  non_finite  ///< The input, or the true result, holds NaN or Inf.
};

/// The widest X, A or B that a call accepts. A basis V may be of any width, and so may the X
/// of multiply and inner_products.
inline constexpr int max_columns = 512;

/// Result::rank of a call that failed, or that does not determine a rank.
inline constexpr int unknown_rank = -1;

/// Overrides the built-in tile shape, for tuning. Zero keeps the built-in value.
struct Tuning {
  int threads = 0;  ///< Threads a team; GPUs only.
  int lanes = 0;    ///< Vector lanes a thread, a power of two; GPUs only.
  int depth = 0;    ///< Rows of a tile that go into each running result.
};

/// What every call takes after its matrices.
struct Options {
  /// See Method.
  Method method = Method::automatic;
  /// Singular values of the column-scaled R at or below this share of the largest count as zero.
  /// Negative selects (16 + n) eps.
  double rank_tolerance = -1;
  /// Least squares minimizes |A x - b|^2 + ridge |x|^2.
  double ridge = 0;
  /// See Tuning.
  Tuning tuning = {};
  /// Least squares fits a constant too, which the ridge leaves alone. factor, factor_pivoted and
  /// svd work on the columns less their means.
  bool intercept = false;
  /// Least squares gives zeros for the dependent columns, in place of the shortest solution.
  bool basic_solution = false;
  /// svd keeps the fewest singular values that leave out at most this share of X's Frobenius norm,
  /// and returns their number as the rank. Negative keeps all.
  double truncation = -1;
  /// svd takes less time, but its errors are relative to the largest singular value.
  bool quick_svd = false;
};

/// What every call returns.
struct [[nodiscard]] Result {
  Status status = Status::ok;
  int rank = unknown_rank;            ///< Judged with Options::rank_tolerance.
  Method method = Method::automatic;  ///< The method that ran.
};

/// What least squares returns if it is asked for standard errors.
struct [[nodiscard]] Fit : Result {
  double degrees_of_freedom = 0;  ///< Of the residual. NaN if A and B could not be factored.
};

/// What apply_q multiplies by.
enum class Apply { q, adjoint };

/// Stands for an optional View that is left out.
struct None {};

/// The enumerator's name.
const char* to_string(Method method);
/// The enumerator's name.
const char* to_string(Status status);

/// Describes the build: version, back ends, instruction set, tile sizes and dense libraries.
void print_configuration(std::ostream& out);

}  // namespace skinnyqr
