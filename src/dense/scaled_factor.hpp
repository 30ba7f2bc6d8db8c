// A small factor with a separate power-of-two scale for each column, so that its columns can span
// the whole exponent range. The methods return R in this form, and the tasks work on it. In this
// directory "stored" values exclude the scales, and "the user's units" include them.
#pragma once

#include "dense/lapack.hpp"
#include "dense/small_matrix.hpp"

namespace skinnyqr::impl {

/// Represents the matrix r diag(2^exponents).
template <class Scalar>
struct ScaledFactor {
  MatrixRef<Scalar> r;
  int* exponents = nullptr;

  /// The natural_exponent of a zero column, which is below that of any other column.
  static constexpr int no_exponent = -(1 << 20);

  static ScaledFactor zeros(Arena& arena, Index n) { return zeros(arena, n, n); }
  static ScaledFactor zeros(Arena& arena, Index rows, Index n) {
    return {arena.zeros<Scalar>(rows, n), arena.zeros<int>(n, 1).data};
  }
  /// The factor of the first n columns.
  ScaledFactor leading(Index n) const { return {r.block(0, 0, n, n), exponents}; }
  ScaledFactor copy(Arena& arena) const {
    const ScaledFactor result{copy_of(arena, r), arena.take<int>(r.cols)};
    std::copy_n(exponents, r.cols, result.exponents);
    return result;
  }

  void take_from(const ScaledFactor& other) const {
    assign(r, other.r);
    std::copy_n(other.exponents, r.cols, exponents);
  }

  /// The exponent with which the column's largest stored real or imaginary part would be in [1, 2).
  int natural_exponent(Index j) const {
    const Real<Scalar> largest = largest_part(r.columns(j, 1));
    return largest > 0 ? exponents[j] + std::ilogb(largest) : no_exponent;
  }

  /// Gives column j a new exponent, and rescales its stored entries to represent the same values.
  void set_exponent(Index j, int exponent) const {
    scale_by_power_of_two(r.columns(j, 1), exponents[j] - exponent);
    exponents[j] = exponent;
  }
  void set_exponents(int exponent) const {
    for (Index j = 0; j < r.cols; ++j) set_exponent(j, exponent);
  }
  /// Gives each column its natural exponent, so that the stored column norms are near 1.
  void normalize() const {
    for (Index j = 0; j < r.cols; ++j) {
      const int exponent = natural_exponent(j);
      set_exponent(j, exponent == no_exponent ? 0 : exponent);
    }
  }

  /// Whether `margin` times the norm of each column is finite.
  bool has_finite_norms(Real<Scalar> margin) const {
    for (Index j = 0; j < r.cols; ++j) {
      if (!std::isfinite(times_power_of_two(margin * norm_of(r.columns(j, 1)), exponents[j])))
        return false;
    }
    return true;
  }

  /// Replaces this factor by the triangular factor of itself and `others`, stacked. The others need
  /// not be square or triangular, and are rescaled in place to the exponents of the result.
  void absorb(Arena& arena, std::initializer_list<ScaledFactor> others) const {
    for (Index j = 0; j < r.cols; ++j) {
      int common = natural_exponent(j);
      for (const ScaledFactor& other : others) common = std::max(common, other.natural_exponent(j));
      set_exponent(j, common == no_exponent ? 0 : common);
      for (const ScaledFactor& other : others) other.set_exponent(j, exponents[j]);
    }
    const Index own_rows = is_zero(r) ? 0 : r.rows;
    Index rows = own_rows;
    for (const ScaledFactor& other : others) rows += other.r.rows;
    const Arena::Scope scope(arena);
    const MatrixRef<Scalar> stack{arena.take<Scalar>(rows * r.cols), rows, r.cols, 1, rows};
    Index top = 0;
    for (const ScaledFactor& other : others) {
      assign(stack.block(top, 0, other.r.rows, r.cols), other.r);
      top += other.r.rows;
    }
    assign(stack.block(top, 0, own_rows, r.cols), r);
    Lapack<Scalar>::factor_graded_rows(arena, stack, own_rows, r);
  }
};

}  // namespace skinnyqr::impl
