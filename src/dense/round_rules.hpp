// The thresholds that end block orthogonalization, shared by dense/round_choice.hpp (LAPACK) and
// dense/batched/round.hpp (Kokkos-Kernels).
//
// A round is one Gram-Schmidt and Cholesky QR iteration against an orthonormal basis V:
// X <- (X - V C) / R, where C = V^H X, R = chol(S), S = X^H X - C^H C, and / R means times R^-1.
// The entries of C / R are the round's gains.
#pragma once

#include "portability/scalars.hpp"

namespace skinnyqr::impl {

/// A round can be the last only if all eigenvalues of S exceed this, with X scaled to unit columns.
inline constexpr double well_conditioned_eigenvalue = 0.25;

/// A round can be the last only if no column of C / R has a 1-norm above this. If V^H V = I + E,
/// the round leaves V^H Q = -E C / R, and Q becomes part of the next call's V. The bound keeps
/// every entry of E within twice one call's rounding error, however many calls follow.
inline constexpr double most_gain = 0.5;

/// The last round may skip the subtraction of V C if no entry of C / R exceeds this. Skipping
/// leaves V^H Q = C / R, which is then harmless. That error is measured in each call, so it does
/// not grow from call to call.
template <class Scalar>
inline constexpr Real<Scalar> negligible_gain = 8 * eps<Scalar>;

}  // namespace skinnyqr::impl
