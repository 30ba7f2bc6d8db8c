// Q-less SVQB2: Stathopoulos and Wu's method, twice, with eigendecompositions in place of
// Cholesky's.
#pragma once

#include "dense/conditioning.hpp"
#include "runtime/passes.hpp"

namespace skinnyqr::impl {

/// X B = Q and X = Q Z. A truncated direction has a zero column in B and a zero row in Z.
template <class Scalar>
struct SvqbFactors {
  MatrixRef<Scalar> b;
  MatrixRef<Scalar> z;
  bool truncated = false;
};

/// U <- U (3 I - U^H U) / 2, a Newton-Schulz step. Z undoes B only as well as U is unitary, and
/// LAPACK's eigenvectors miss that by tens of eps.
template <class Scalar>
void make_unitary(Arena& arena, const MatrixRef<Scalar>& u) {
  const Arena::Scope scope(arena);
  const auto defect = arena.zeros<Scalar>(u.cols, u.cols);
  const auto change = arena.zeros<Scalar>(u.rows, u.cols);
  Lapack<Scalar>::multiply(Op::adjoint, u, Op::plain, u, defect);
  for (Index j = 0; j < u.cols; ++j) defect(j, j) -= 1;
  Lapack<Scalar>::multiply(Op::plain, u, Op::plain, defect, change);
  for_entries(u, [&](Index i, Index j) { u(i, j) -= change(i, j) / Real<Scalar>(2); });
}

/// From C = U diag(roots)^2 U^H: B = U / roots and Z = roots U^H. A zero root truncates. Columns of
/// C beyond U's are right-hand sides, which B projects but does not normalize.
template <class Scalar>
void svqb_step(const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& u, const Real<Scalar>* roots,
               const SvqbFactors<Scalar>& step) {
  set_identity(step.b);
  set_identity(step.z);
  for_entries(u, [&](Index i, Index j) {
    step.b(i, j) = roots[j] > 0 ? u(i, j) / roots[j] : Scalar(0);
    step.z(j, i) = conj_of(u(i, j)) * roots[j];
  });
  const auto of_sides = [&](const MatrixRef<Scalar>& a) {
    return a.block(0, u.cols, u.rows, c.cols - u.cols);
  };
  const auto b = step.b.block(0, 0, u.rows, u.cols);
  Lapack<Scalar>::multiply(Op::adjoint, b, Op::plain, of_sides(c), of_sides(step.z));
  Lapack<Scalar>::multiply(Op::plain, b, Op::plain, of_sides(step.z), of_sides(step.b), -1);
}

/// Sets the sides' corner of result.z to the Gram matrix of their residuals. The sides are X B1 Z1,
/// their fits are X B1 B2 Z, and c is the Gram matrix of X B1.
template <class Scalar>
void svqb_residuals(Arena& arena, const MatrixRef<Scalar>& c, const MatrixRef<Scalar>& first_z,
                    const MatrixRef<Scalar>& second_b, int sides, const MatrixRef<Scalar>& z) {
  const Index own = c.cols - sides;
  const auto mix = copy_of(arena, first_z.columns(own, sides));
  const auto product = arena.zeros<Scalar>(c.rows, sides);
  Lapack<Scalar>::multiply(Op::plain, second_b.columns(0, own), Op::plain,
                           z.block(0, own, own, sides), mix, -1, 1);
  Lapack<Scalar>::multiply(Op::plain, c, Op::plain, mix, product);
  Lapack<Scalar>::multiply(Op::adjoint, mix, Op::plain, product, z.block(own, own, sides, sides));
}

/// The factors are those of X with unit columns; `norms` takes the columns' norms. The last `sides`
/// columns are treated as in cholesky_qr. Returns false on breakdown.
template <class Scalar>
bool svqb2(const Call<Scalar>& call, const Operand<Scalar>& x, int sides,
           SvqbFactors<Scalar>& result, Real<Scalar>* norms) {
  using R = Real<Scalar>;
  const int n = x.columns();
  const int own = n - sides;
  const SvqbFactors<Scalar> first{call.zeros(n, n), call.zeros(n, n)};
  R* values = call.reals(own);

  const auto c = call.to_host(Passes<Scalar>::gram(call, x).as_const());  // C <- X^H X
  const auto eigenvectors = [&] {
    const auto u = copy_of(call.arena(), c.block(0, 0, own, own));
    Lapack<Scalar>::eigen(call.arena(), u, values);
    make_unitary(call.arena(), u);
    return u;
  };
  gram_norms(c, norms);
  const auto inverse_norm = [&](Index j) { return norms[j] > 0 ? 1 / norms[j] : 0; };
  for_entries(c, [&](Index i, Index j) { c(i, j) = c(i, j) * inverse_norm(i) * inverse_norm(j); });
  if (!is_finite(c)) return false;
  call.on_first_rank(
      [&] {
        const auto u = eigenvectors();
        // Eigenvalues at the level of rounding are raised, not dropped: the second pass measures
        // them.
        const R floor = 4 * eps<Scalar> * std::max(values[own - 1], R(1));
        for (int j = 0; j < own; ++j) values[j] = std::sqrt(std::max(values[j], floor));
        svqb_step(c, u, values, first);
      },
      first.b);

  for_entries(c, [&](Index i, Index j) { c(i, j) = first.b(i, j) * inverse_norm(i); });
  call.copy(c, Passes<Scalar>::gram(call, x, multiply_by(call.to_device(c)))
                   .as_const());  // C <- (X B)^H (X B)
  if (!is_finite(c)) return false;
  bool succeeded = false;
  call.on_first_rank(
      [&] {
        const auto u = eigenvectors();
        // What is kept must be near the identity. What falls short of that is below sqrt(eps) in X.
        constexpr R least = R(1) / 32;
        constexpr R most = 32;
        succeeded = values[own - 1] <= most;
        result.truncated = values[0] <= least;
        for (int j = 0; j < own; ++j) values[j] = values[j] > least ? std::sqrt(values[j]) : 0;
        const SvqbFactors<Scalar> second{call.zeros(n, n), call.zeros(n, n)};
        svqb_step(c, u, values, second);

        Lapack<Scalar>::multiply(Op::plain, first.b, Op::plain, second.b, result.b);
        Lapack<Scalar>::multiply(Op::plain, second.z, Op::plain, first.z, result.z);
        svqb_residuals(call.arena(), c, first.z, second.b, sides, result.z);
      },
      succeeded, result.b, result.z, result.truncated);
  return succeeded;
}

}  // namespace skinnyqr::impl
