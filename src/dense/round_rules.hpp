// When a round of X <- (X - V C) / R can be the last. R is the Cholesky factor of S = X^H X - C^H
// C.
#pragma once

#include "portability/scalars.hpp"

namespace skinnyqr::impl {

/// S must have no smaller eigenvalue, for columns of X of length 1.
inline constexpr double well_conditioned_eigenvalue = 0.25;

/// If V^H V = I + E, a round leaves V^H Q = -E C / R, and Q is part of the next call's V. So no
/// column of C / R may sum to more than this in size. Then, however many calls follow, no entry of
/// E passes twice one call's rounding error.
inline constexpr double most_gain = 0.5;

/// C / R is what V^H Q would be if the round left V out. With no entry above this, that does no
/// harm, and since it has been measured, it does not grow from call to call.
template <class Scalar>
inline constexpr Real<Scalar> negligible_gain = 8 * eps<Scalar>;

}  // namespace skinnyqr::impl
