// Chooses R for one round X <- (X - V C) / R of block orthogonalization, by LAPACK, for a block of
// any condition number. Used by methods/careful_rounds.hpp. dense/round_rules.hpp defines rounds,
// their gains and S.
#pragma once

#include <optional>

#include "dense/conditioning.hpp"
#include "dense/round_rules.hpp"

namespace skinnyqr::impl {

/// The kinds of round. `last` and `plain` use R = chol(S), and only `last` gives the final Q.
/// `shifted` adds a diagonal shift to S first. `noise` perturbs X instead of dividing it by R.
/// `impossible` means that no shift helps, and `overflow` that the results would not be finite.
enum class Round { last, plain, shifted, noise, impossible, overflow };

/// An eigenvalue of S below this may be rounding error alone, for k columns in V and n columns of
/// norm 1 in X.
template <class Scalar>
Real<Scalar> round_noise(Index k, Index n) {
  return gram_noise<Scalar>(n + k / 32);
}

/// Returns C / R, or nothing if R is singular.
template <class Scalar>
std::optional<MatrixRef<Scalar>> gains_of(Arena& arena, const MatrixRef<Scalar>& c,
                                          const MatrixRef<Scalar>& r) {
  const auto inverse = copy_of(arena, r), gains = arena.zeros<Scalar>(c.rows, c.cols);
  if (!Lapack<Scalar>::invert(inverse)) return {};
  Lapack<Scalar>::multiply(Op::plain, c, Op::plain, inverse, gains);
  return gains;
}

/// Whether the round shrinks the effect of V's own loss of orthogonality: see most_gain.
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

/// Whether X is so nearly orthogonal to V that the round may skip V: see negligible_gain.
template <class Scalar>
bool is_clear_of_basis(Arena& arena, const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& r) {
  if (c.rows == 0) return false;
  const auto gains = gains_of(arena, c, r);
  return gains && largest_part(*gains) <= negligible_gain<Scalar>;
}

/// Sets r and returns the kind of round, given c = V^H X and g = X^H X. Shifts and thresholds are
/// relative to X's column norms, where a norm is raised to least_norm, or to 1 if it is zero.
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
  // Half the shift must already make S positive definite. Otherwise R could be nearly singular, and
  // the updated block could have a norm far above 1.
  RealType shift = noise;
  while (shift < RealType(0.1) && !shifted_cholesky(s, norms, shift / 2, r)) shift *= 8;
  return shift < RealType(0.1) && shifted_cholesky(s, norms, shift, r) ? Round::shifted
                                                                       : Round::impossible;
}

/// Like choose_round, for a first round with no V, where r is already a triangular factor of X.
/// Never returns Round::last, since X's Gram matrix has not been computed. May overwrite g and r.
template <class Scalar>
Round round_for_factor(Arena& arena, const MatrixRef<Scalar>& g, const MatrixRef<Scalar>& r) {
  const auto unit = with_unit_columns(arena, r, arena.take<Real<Scalar>>(r.cols));
  if (least_singular_value_bound(arena, unit) > 4 * gram_noise<Scalar>(r.cols)) return Round::plain;
  Lapack<Scalar>::multiply(Op::adjoint, r, Op::plain, r, g);
  const Round round = choose_round(arena, g.block(0, 0, 0, g.cols), g, 0, r);
  return round == Round::last ? Round::plain : round;
}

}  // namespace skinnyqr::impl
