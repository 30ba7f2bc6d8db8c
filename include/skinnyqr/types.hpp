/// @file
/// The options and results that all calls share.
///
/// These rules hold for every call:
/// - A tall argument is one with m rows. It is a rank-2 View that the execution space can access,
///   in LayoutLeft, LayoutRight or LayoutStride. The other, small arguments may also be on the
///   host.
/// - Wrong extents, overlapping arguments, an exceeded limit or a bad option throw
///   std::invalid_argument. Wrong types fail a static_assert.
/// - Each call states its cost in passes. A pass is one read of a tall matrix. In most calls, a
///   column that is zero, not finite or near either end of the exponent range costs one more pass.
///   In the last case the work is then repeated with scaled columns.
/// - eps is the machine epsilon of the scalar type, and X^H is the conjugate transpose of X.
#pragma once

#include <skinnyqr/version.h>

#include <iosfwd>

namespace skinnyqr {

/// The algorithm that computes the triangular factor R.
///
/// The Gram methods work from X^H X, and can break down on an ill-conditioned X. The condition
/// numbers below are for double precision, and for X with its columns scaled to norm 1.
enum class Method {
  automatic,        ///< `tsqr` or `sampled_cholqr`, whichever is expected to be faster.
  tsqr,             ///< Householder TSQR: one pass, for any matrix.
  cholqr2,          ///< A Gram method: two passes, for condition numbers up to at least 1e6.
  svqb2,            ///< A Gram method: two passes, up to at least 1e6. It may truncate beyond.
  shifted_cholqr3,  ///< A Gram method: three passes, for condition numbers up to at least 1e10.
  sampled_cholqr    ///< Cholesky QR preconditioned by a sample of the rows: one pass, followed by
                    ///< `tsqr` if the result proves inaccurate. For any matrix.
};

/// How a call ended. Invalid arguments throw an exception instead of giving a status.
enum class Status {
  ok,         ///< The outputs are accurate to a small multiple of eps.
  breakdown,  ///< The method cannot give an accurate answer for this matrix.
  non_finite  ///< The input, or the true result, contains NaN or Inf.
};

/// The largest number of columns that X, A or B may have. There is no limit for a basis V, for the
/// X of multiply() and inner_products(), or for the C of apply_q().
inline constexpr int max_columns = 512;

/// The value of Result::rank after a call that failed, or that does not determine a matrix rank.
inline constexpr int unknown_rank = -1;

/// Overrides the built-in shape of a tile, the block of rows that a team works on at one time. A
/// field that is zero keeps its built-in value.
struct Tuning {
  int threads = 0;  ///< Threads per team; GPUs only.
  int lanes = 0;    ///< Vector lanes per thread, a power of two; GPUs only.
  int depth = 0;    ///< Rows of a tile per GPU thread, or per SIMD element on a CPU.
};

/// The settings that every call accepts after its matrices.
struct Options {
  /// The algorithm that computes R.
  Method method = Method::automatic;
  /// Decides the matrix rank. With R's columns scaled to norm 1, singular values at or below this
  /// fraction of the largest count as zero. A negative value selects (16 + n) eps.
  double rank_tolerance = -1;
  /// The ridge parameter: least squares minimizes |A x - b|^2 + ridge |x|^2.
  double ridge = 0;
  /// Overrides the built-in tile shape.
  Tuning tuning = {};
  /// Makes least squares also fit a constant term, which the ridge does not penalize. Makes
  /// factor(), factor_pivoted() and svd() subtract each column's mean first.
  bool intercept = false;
  /// Makes least squares give dependent columns the coefficient zero, instead of returning the
  /// minimum-norm solution.
  bool basic_solution = false;
  /// Makes svd() keep the fewest singular values that leave out at most this fraction of X's
  /// Frobenius norm, and return their number as the rank. A negative value keeps them all.
  double truncation = -1;
  /// Makes svd() faster, but the error of each singular value is then relative to the largest one.
  bool quick_svd = false;
};

/// The outcome of a call.
struct [[nodiscard]] Result {
  Status status = Status::ok;         ///< Whether the call succeeded.
  int rank = unknown_rank;            ///< The matrix rank, by Options::rank_tolerance.
  Method method = Method::automatic;  ///< The method that ran.
};

/// The outcome of a least-squares call that is asked for standard errors.
struct [[nodiscard]] Fit : Result {
  /// The degrees of freedom of the residual. NaN if A and B could not be factored.
  double degrees_of_freedom = 0;
};

/// Selects the matrix that apply_q() multiplies by: Q, or its adjoint Q^H.
enum class Apply { q, adjoint };

/// Pass `None{}` in place of an optional argument to leave it out.
struct None {};

/// Returns the name of the enumerator, such as "tsqr".
const char* to_string(Method method);
/// Returns the name of the enumerator, such as "breakdown".
const char* to_string(Status status);

/// Prints how the library was built: its version, back ends, instruction set, tile sizes and dense
/// linear algebra libraries.
void print_configuration(std::ostream& out);

}  // namespace skinnyqr
