// Chooses the R of one round of X <- (X - V C) / R, by LAPACK, for a block of any condition.
#pragma once

#include <optional>

#include "dense/conditioning.hpp"
#include "dense/round_rules.hpp"

namespace skinnyqr::impl {

enum class Round { last, plain, shifted, noise, impossible, overflow };

/// Below this an eigenvalue of X^H X - C^H C may be rounding error, for columns of X of length 1.
template <class Scalar>
Real<Scalar> round_noise(Index k, Index n) {
  return gram_noise<Scalar>(n + k / 32);
}

/// C / R, or nothing if R is singular.
template <class Scalar>
std::optional<MatrixRef<Scalar>> gains_of(Arena& arena, const MatrixRef<Scalar>& c,
                                          const MatrixRef<Scalar>& r) {
  const auto inverse = copy_of(arena, r), gains = arena.zeros<Scalar>(c.rows, c.cols);
  if (!Lapack<Scalar>::invert(inverse)) return {};
  Lapack<Scalar>::multiply(Op::plain, c, Op::plain, inverse, gains);
  return gains;
}

template <class Scalar>
bool damps_error_of_basis(Arena& arena, const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& r) {
  if (c.rows == 0) return true;
  const auto gains = gains_of(arena, c, r);
  if (!gains) return false;
  for (Index j = 0; j < c.cols; ++j) {
    Real<Scalar> sum = 0;
    for (Index i = 0; i < c.rows; ++i) sum += std::sqrt(squared((*gains)(i, j)));
    if (sum > Real<Scalar>(most_gain)) return false;
  }
  return true;
}

template <class Scalar>
bool is_clear_of_basis(Arena& arena, const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& r) {
  if (c.rows == 0) return false;
  const auto gains = gains_of(arena, c, r);
  return gains && largest_part(*gains) <= negligible_gain<Scalar>;
}

/// Sets r, given C and g = X^H X. A column counts as at least least_norm long, and a zero column as
/// 1 long.
template <class Scalar>
Round choose_round(Arena& arena, const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& g,
                   Real<Scalar> least_norm, const MatrixRef<Scalar>& r) {
  using RealType = Real<Scalar>;
  const Arena::Scope scope(arena);
  RealType* norms = arena.take<RealType>(g.cols);
  const auto s = copy_of(arena, g);
  for (Index j = 0; j < g.cols; ++j)
    norms[j] = s(j, j) == Scalar(0) ? 1 : std::max(std::sqrt(std::abs(s(j, j))), least_norm);
  Lapack<Scalar>::multiply(Op::adjoint, c, Op::plain, c, s, -1, 1);

  const RealType noise = round_noise<Scalar>(c.rows, g.cols);
  const bool well_conditioned =
      shifted_cholesky(s, norms, RealType(-well_conditioned_eigenvalue), r);
  if ((well_conditioned || shifted_cholesky(s, norms, -noise, r)) &&
      shifted_cholesky(s, norms, RealType(0), r))
    return well_conditioned && damps_error_of_basis(arena, c, r) ? Round::last : Round::plain;
  // Half the shift must do already, or the block could come out far longer than 1.
  RealType shift = noise;
  while (shift < RealType(0.1) && !shifted_cholesky(s, norms, shift / 2, r)) shift *= 8;
  return shift < RealType(0.1) && shifted_cholesky(s, norms, shift, r) ? Round::shifted
                                                                       : Round::impossible;
}

/// The same, where r is a factor of X already. Never the last, since X itself has not been
/// measured. It may overwrite g.
template <class Scalar>
Round round_for_factor(Arena& arena, const MatrixRef<Scalar>& g, const MatrixRef<Scalar>& r) {
  const auto unit = with_unit_columns(arena, r, arena.take<Real<Scalar>>(r.cols));
  if (least_singular_value_bound(arena, unit) > 4 * gram_noise<Scalar>(r.cols)) return Round::plain;
  Lapack<Scalar>::multiply(Op::adjoint, r, Op::plain, r, g);
  const Round round = choose_round(arena, g.block(0, 0, 0, g.cols), g, 0, r);
  return round == Round::last ? Round::plain : round;
}

}  // namespace skinnyqr::impl
