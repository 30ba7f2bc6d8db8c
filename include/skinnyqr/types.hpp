// What every call takes and returns.
#pragma once

#include <iosfwd>

namespace skinnyqr {

enum class Method { automatic, tsqr, cholqr2, svqb2, shifted_cholqr3, sampled_cholqr };

enum class Status {
  ok,
  breakdown,  ///< The method cannot give a right answer for this matrix.
  non_finite  ///< The input, or the true result, holds NaN or Inf.
};

/// The widest X, A or B that a call accepts. A basis V may be of any width.
inline constexpr int max_columns = 512;

/// Result::rank of a call that failed, or that does not determine a rank.
inline constexpr int unknown_rank = -1;

/// Overrides the built-in tile shape, for tuning. Zero keeps the built-in value.
struct Tuning {
  int threads = 0;  ///< Threads a team; GPUs only.
  int lanes = 0;    ///< Vector lanes a thread, a power of two; GPUs only.
  int depth = 0;    ///< Rows of a tile that go into each running result.
};

struct Options {
  Method method = Method::automatic;
  /// Singular values of the column-scaled R at or below this share of the largest count as zero.
  /// Negative selects (16 + n) eps.
  double rank_tolerance = -1;
  /// Least squares minimizes |A x - b|^2 + ridge |x|^2.
  double ridge = 0;
  Tuning tuning = {};
  /// Least squares fits a constant too, which the ridge leaves alone. factor, factor_pivoted and
  /// svd work on the columns less their means.
  bool intercept = false;
  /// Least squares gives zeros for the dependent columns, in place of the shortest solution.
  bool basic_solution = false;
};

struct [[nodiscard]] Result {
  Status status = Status::ok;
  int rank = unknown_rank;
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

const char* to_string(Method method);
const char* to_string(Status status);

/// Describes the build: version, back ends, instruction set, tile sizes and dense libraries.
void print_configuration(std::ostream& out);

}  // namespace skinnyqr
