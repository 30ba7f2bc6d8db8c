// Q-less SVQB2: Stathopoulos and Wu's method, twice, with eigendecompositions in place of
// Cholesky's.
#pragma once

#include "algorithms/passes.hpp"
#include "dense/conditioning.hpp"

namespace skinnyqr::impl {

/// X B = Q and X = Q Z. A truncated direction has a zero column in B and a zero row in Z.
template <class Scalar>
struct SvqbFactors {
  MatrixRef<Scalar> b;
  MatrixRef<Scalar> z;
};

/// From C = U diag(roots)^2 U^H: B = U / roots and Z = roots U^H. A zero root truncates.
template <class Scalar>
SvqbFactors<Scalar> svqb_step(const Call<Scalar>& call, const MatrixRef<Scalar>& u,
                              const Real<Scalar>* roots) {
  const SvqbFactors<Scalar> step{call.zeros(u.rows, u.cols), call.zeros(u.rows, u.cols)};
  for_entries(u, [&](Index i, Index j) {
    if (roots[j] == 0) return;
    step.b(i, j) = u(i, j) / roots[j];
    step.z(j, i) = conj_of(u(i, j)) * roots[j];
  });
  return step;
}

/// The factors are those of X with unit columns; `norms` takes the columns' norms. Returns false on
/// breakdown.
template <class Scalar>
bool svqb2(const Call<Scalar>& call, const Operand<Scalar>& x, const SvqbFactors<Scalar>& result,
           Real<Scalar>* norms) {
  using R = Real<Scalar>;
  const int n = x.columns();
  R* values = call.reals(n);

  const auto u = call.to_host(Passes<Scalar>::gram(call, x).as_const());  // C <- X^H X
  gram_norms(u, norms);
  const auto inverse_norm = [&](Index j) { return norms[j] > 0 ? 1 / norms[j] : 0; };
  for_entries(u, [&](Index i, Index j) { u(i, j) = u(i, j) * inverse_norm(i) * inverse_norm(j); });
  if (!is_finite(u)) return false;
  Lapack<Scalar>::eigen(call.arena(), u, values);
  // Eigenvalues at the level of rounding are raised, not dropped: the second pass measures them.
  const R floor = 4 * eps<Scalar> * std::max(values[n - 1], R(1));
  for (int j = 0; j < n; ++j) values[j] = std::sqrt(std::max(values[j], floor));
  const auto first = svqb_step(call, u, values);

  for_entries(u, [&](Index i, Index j) { u(i, j) = first.b(i, j) * inverse_norm(i); });
  call.copy(u, Passes<Scalar>::gram(call, x, multiply_by(call.to_device(u)))
                   .as_const());  // C <- (X B)^H (X B)
  if (!is_finite(u)) return false;
  Lapack<Scalar>::eigen(call.arena(), u, values);
  // What is kept must be near the identity. What falls short of that is below sqrt(eps) in X.
  constexpr R least = R(1) / 32;
  constexpr R most = 32;
  if (values[n - 1] > most) return false;
  for (int j = 0; j < n; ++j) values[j] = values[j] > least ? std::sqrt(values[j]) : 0;
  const auto second = svqb_step(call, u, values);

  Lapack<Scalar>::multiply(Op::plain, first.b, Op::plain, second.b, result.b);
  Lapack<Scalar>::multiply(Op::plain, second.z, Op::plain, first.z, result.z);
  return true;
}

}  // namespace skinnyqr::impl
