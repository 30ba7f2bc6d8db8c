// Accumulates the factors of successive rounds (see dense/round_rules.hpp), so that
// input = V C + X R holds for the current block X. Used by methods/careful_rounds.hpp and by
// `project`.
#pragma once

#include "dense/conditioning.hpp"

namespace skinnyqr::impl {

template <class Scalar>
struct RoundTotal {
  using Matrix = MatrixRef<Scalar>;
  using RealType = Real<Scalar>;
  Matrix unit;      // [C; R] for the input scaled to columns of norm 1
  RealType* norms;  // the input's column norms, after scaling by powers of two
  int* exponents;   // that scaling: input column j was divided by 2^exponents[j]

  RoundTotal(Arena& arena, Index k, Index n)
      : unit(arena.zeros<Scalar>(k + n, n)),
        norms(arena.zeros<RealType>(n, 1).data),
        exponents(arena.zeros<int>(n, 1).data) {}

  /// The C block and the R block of a stacked [C; R].
  static Matrix c_of(const Matrix& both) {
    return both.block(0, 0, both.rows - both.cols, both.cols);
  }
  static Matrix r_of(const Matrix& both) {
    return both.block(both.rows - both.cols, 0, both.cols, both.cols);
  }

  /// Records the first round. `norms` must be set.
  void start(const Matrix& c, const Matrix& r) const {
    assign(c_of(unit), c);
    assign(r_of(unit), r);
    divide_columns(unit, norms);
  }

  /// Adds a later round with the factors c and r: [C; R] <- [C + c R; r R].
  void add(Arena& arena, const Matrix& c, const Matrix& r) const {
    const Arena::Scope scope(arena);
    const Matrix before = copy_of(arena, r_of(unit));
    Lapack<Scalar>::multiply(Op::plain, c, Op::plain, before, c_of(unit), 1, 1);
    Lapack<Scalar>::multiply(Op::plain, r, Op::plain, before, r_of(unit));
  }

  /// R with each column divided by the norm of that input column, or zero if that norm is zero.
  Matrix relative_r(Arena& arena) const {
    const Matrix r = copy_of(arena, r_of(unit));
    for_entries(r, [&](Index i, Index j) { r(i, j) *= RealType(norms[j] > 0 ? 1 : 0); });
    return r;
  }

  /// [C; R] for the input scaled by powers of two, and for the input as the caller gave it.
  Matrix scaled(Arena& arena) const {
    const Matrix both = copy_of(arena, unit);
    for_entries(both, [&](Index i, Index j) { both(i, j) *= norms[j]; });
    return both;
  }
  Matrix unscaled(Arena& arena) const {
    const Matrix both = scaled(arena);
    for (Index j = 0; j < both.cols; ++j) scale_by_power_of_two(both.columns(j, 1), exponents[j]);
    return both;
  }

  bool has_finite_norms() const {
    for (Index j = 0; j < unit.cols; ++j) {
      if (!std::isfinite(times_power_of_two(norms[j], exponents[j]))) return false;
    }
    return true;
  }

  /// Sets mix = s R^-1 for the perturbation X <- X + N mix, where N is random with column norms
  /// below 1. That equals adding s N to the unit-column input, so s <= eps / 2 keeps it at rounding
  /// level. s also keeps the entries of `mix` within 1, so that the noise does not swamp X. Returns
  /// false if R is singular.
  bool choose_noise(Arena& arena, const Matrix& mix) const {
    const Matrix inverse = copy_of(arena, r_of(unit));
    if (!Lapack<Scalar>::invert(inverse)) return false;
    const RealType scale = std::min(eps<Scalar> / 2, 1 / largest_part(inverse));
    for_entries(inverse, [&](Index i, Index j) { mix(i, j) = inverse(i, j) * scale; });
    return true;
  }
};

}  // namespace skinnyqr::impl
