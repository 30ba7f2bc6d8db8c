#include "tasks/singular_values.hpp"

#include "dense/graded_svd.hpp"
#include "methods/svqb.hpp"
#include "runtime/scaling.hpp"
#include "tasks/centring.hpp"
#include "tasks/orthonormalization.hpp"

namespace skinnyqr::impl {
namespace {

/// R = left diag(values) right^H, the same on every rank.
template <class Scalar>
struct Spectrum {
  MatrixRef<Real<Scalar>> values;
  MatrixRef<Scalar> left, right;

  Spectrum(const Call<Scalar>& call, const ScaledFactor<Scalar>& factor)
      : values(call.arena().template zeros<Real<Scalar>>(factor.r.cols, 1)),
        left(call.zeros(values.rows, values.rows)),
        right(call.zeros(values.rows, values.rows)) {
    call.on_first_rank([&] { graded_svd(call.arena(), factor, values.data, left, right); },
                       HostArray{values.data, values.rows}, left, right);
  }

  /// Turns each pair of vectors to point the way that the other's does.
  void align_with(const Spectrum& other) const {
    for (Index j = 0; j < right.cols; ++j) {
      Scalar overlap = 0;
      for (Index i = 0; i < right.rows; ++i) overlap += conj_of(right(i, j)) * other.right(i, j);
      if (squared(overlap) < Real<Scalar>(0.25)) continue;
      const Scalar phase = overlap / std::sqrt(squared(overlap));
      for (Index i = 0; i < right.rows; ++i) {
        left(i, j) *= phase;
        right(i, j) *= phase;
      }
    }
  }
};

/// u <- Q, with X = Q R or X - means = Q R. The factorization's factor becomes this R.
template <class Scalar>
Status write_q(const Call<Scalar>& call, const MatrixRef<const Scalar>& x,
               const Factorization<Scalar>& factorization, const MatrixRef<Scalar>& u) {
  if (!factorization.means) return orthonormalize_into(call, x, factorization, u);
  const Step step(call);
  const auto identity = call.zeros(x.cols, x.cols);
  set_identity(identity);
  Centring<Scalar>::multiply(call, x, factorization, identity, u);
  Factorization<Scalar> of_u = factorization;
  of_u.factor.exponents = call.arena().template zeros<int>(x.cols, 1).data;
  return orthonormalize_into(call, u.as_const(), of_u, u);
}

/// U has room for all of Q, so U <- Q, and then Q times the left vectors of Q's own R. That
/// rebuilds each column of X to rounding, at any condition.
template <class Scalar>
Status write_all_left_vectors(const Call<Scalar>& call, const MatrixRef<const Scalar>& x,
                              const Factorization<Scalar>& factorization,
                              Spectrum<Scalar>& spectrum, const MatrixRef<Scalar>& u) {
  const Status status = write_q(call, x, factorization, u);
  if (status != Status::ok) return status;
  const Spectrum<Scalar> refined(call, factorization.factor);
  refined.align_with(spectrum);
  spectrum = refined;
  // The first values were finite, so only rounding can have carried these over the edge.
  clamp_to_finite(spectrum.values);
  gram_pass(call, Operand<Scalar>(u.as_const()),
            storing(multiply_by(call.to_device(spectrum.left)), u));
  return Status::ok;
}

/// b <- R^+ left, so that X b = Q left. That equals V / sigma, but keeps the digits of graded
/// columns. A vector that lies mostly in R's rounding errors gets zeros.
template <class Scalar>
void left_vector_coefficients(Arena& arena, const MatrixRef<Scalar>& r,
                              const MatrixRef<Scalar>& left, const MatrixRef<Scalar>& b) {
  using R = Real<Scalar>;
  const Index n = r.cols;
  R* norms = arena.take<R>(n);
  R* sigma = arena.take<R>(n);
  const auto u = arena.zeros<Scalar>(n, n), vh = arena.zeros<Scalar>(n, n);
  Lapack<Scalar>::svd(arena, with_unit_columns(arena, r, norms), sigma, u, vh);
  const int rank = count_significant(sigma, n, 4 * eps<Scalar>);
  const auto parts = arena.zeros<Scalar>(rank, left.cols);
  Lapack<Scalar>::multiply(Op::adjoint, u.columns(0, rank), Op::plain, left, parts);
  for (Index j = 0; j < left.cols; ++j) {
    if (norm_of(parts.columns(j, 1)) < R(0.5)) set_zero(parts.columns(j, 1));
  }
  for_entries(parts, [&](Index i, Index j) { parts(i, j) /= sigma[i]; });
  Lapack<Scalar>::multiply(Op::adjoint, vh.block(0, 0, rank, n), Op::plain, parts, b);
  for_entries(b,
              [&](Index i, Index j) { b(i, j) = norms[i] > 0 ? b(i, j) / norms[i] : Scalar(0); });
}

/// U <- X V / sigma, made orthonormal: the columns for small singular values come out inexact, and
/// those for zeros not at all.
template <class Scalar>
Status write_leading_left_vectors(const Call<Scalar>& call, const MatrixRef<const Scalar>& x,
                                  const Factorization<Scalar>& factorization,
                                  const Spectrum<Scalar>& spectrum, const MatrixRef<Scalar>& u) {
  const ScaledFactor<Scalar>& factor = factorization.factor;
  {
    const Step step(call);
    const auto b = call.zeros(x.cols, u.cols);
    call.on_first_rank(
        [&] {
          left_vector_coefficients(call.arena(), factor.r, spectrum.left.columns(0, u.cols), b);
        },
        b);
    if (factorization.means) {
      Centring<Scalar>::multiply(call, x, factorization, b, u);
    } else {
      Operand<Scalar> scaled(x);
      use_scales_of(call, scaled, factor);
      gram_pass(call, scaled, storing(multiply_by(call.to_device(b)), u));
    }
  }
  BlockProblem<Scalar> problem;
  problem.x = u;
  problem.r = MatrixRef<Scalar>{};
  return orthonormalize_block(call, problem, Method::automatic).status;
}

}  // namespace

template <class Scalar>
void SingularValues<Scalar>::check(Arguments& arguments, const SvdOutputs<Scalar>& outputs,
                                   MatrixRef<const Scalar> x, Index n) {
  const Footprint input("X", x), sigma("sigma", outputs.sigma), v("V", outputs.v);
  const Footprint u("U", outputs.u.value_or(Matrix{nullptr, x.rows, 0}));
  arguments.output(sigma, n, 1);
  arguments.output(v, n, n);
  arguments.output(u, x.rows, std::min(u.cols, n));
  arguments.apart(u, {input, v, sigma});
  arguments.apart(v, {input, sigma});
  arguments.apart(sigma, {input});
  arguments.means(outputs.means, n, {input, sigma, v, u});
}

template <class Scalar>
Result SingularValues<Scalar>::svd(const Call<Scalar>& call,
                                   const Factorization<Scalar>& factorization,
                                   MatrixRef<const Scalar> x, const SvdOutputs<Scalar>& outputs) {
  if (factorization.status != Status::ok) return factorization.failure();
  if (outputs.v.empty()) return {Status::ok, 0, factorization.method};
  const Matrix u = outputs.u.value_or(Matrix{});
  const int rank = factorization.rank(call);
  Spectrum<Scalar> spectrum(call, factorization.factor);
  Status status = is_finite(spectrum.values) ? Status::ok : Status::non_finite;
  if (status == Status::ok && u.cols > 0) {
    status = u.cols == x.cols ? write_all_left_vectors(call, x, factorization, spectrum, u)
                              : write_leading_left_vectors(call, x, factorization, spectrum, u);
  }
  if (status != Status::ok) return {status, unknown_rank, factorization.method};
  call.copy(outputs.v, spectrum.right.as_const());
  call.copy_reals(outputs.sigma, spectrum.values.data);
  factorization.write_means(call, outputs.means);
  return {Status::ok, rank, factorization.method};
}

template <class Scalar>
Result SingularValues<Scalar>::svqb(const Call<Scalar>& call, MatrixRef<const Scalar> x, Matrix b,
                                    Matrix z, Values sigma) {
  const Index n = x.cols;
  SvqbFactors<Scalar> unit{call.zeros(n, n), call.zeros(n, n)};
  const auto scaled_z = ScaledFactor<Scalar>::zeros(call.arena(), n);
  Real<Scalar>* norms = call.reals(n);
  Operand<Scalar> operand(x);
  bool succeeded = false;
  const Status status = with_safe_scales(call, operand, scaled_z.exponents, norms,
                                         [&] { succeeded = svqb2(call, operand, 0, unit, norms); });
  if (status != Status::ok || !succeeded) {
    return {status == Status::ok ? Status::breakdown : status, unknown_rank, Method::svqb2};
  }

  // Rotate the strongest directions to the front, and drop those below the tolerance.
  const Matrix plain_b = call.zeros(n, n);
  int rank = 0;
  call.on_first_rank(
      [&] {
        const Matrix rotation = call.zeros(n, n);
        Real<Scalar>* strengths = call.reals(n);
        Lapack<Scalar>::svd(call.arena(), copy_of(call.arena(), unit.z), strengths, rotation);
        const auto tolerance =
            std::max(rank_tolerance<Scalar>(call.options(), n), gram_noise<Scalar>(n));
        rank = count_significant(strengths, n, tolerance);
        set_zero(rotation.columns(rank, n - rank));
        Lapack<Scalar>::multiply(Op::plain, unit.b, Op::plain, rotation, plain_b);
        Lapack<Scalar>::multiply(Op::adjoint, rotation, Op::plain, unit.z, scaled_z.r);
      },
      rank, plain_b, scaled_z.r);

  for_entries(plain_b, [&](Index i, Index j) {
    plain_b(i, j) = norms[i] > 0 ? plain_b(i, j) / norms[i] : Scalar(0);
    scaled_z.r(i, j) *= norms[j];
  });
  for (Index i = 0; i < n; ++i)
    scale_by_power_of_two(plain_b.block(i, 0, 1, n), -scaled_z.exponents[i]);
  const Spectrum<Scalar> spectrum(call, scaled_z);
  std::fill(spectrum.values.data + rank, spectrum.values.data + n, Real<Scalar>(0));
  scaled_z.set_exponents(0);
  if (!is_finite(plain_b) || !is_finite(scaled_z.r) || !is_finite(spectrum.values)) {
    return {Status::non_finite, unknown_rank, Method::svqb2};
  }
  call.copy(b, plain_b.as_const());
  call.copy(z, scaled_z.r.as_const());
  call.copy_reals(sigma, spectrum.values.data);
  return {Status::ok, rank, Method::svqb2};
}

template <class Scalar>
Result SingularValues<Scalar>::reveal_rank(const Call<Scalar>& call, Matrix q, Matrix r) {
  const Index n = r.cols;
  const Matrix u = call.zeros(n, n);
  const Matrix rotated = call.zeros(n, n);
  int rank = unknown_rank;
  call.on_first_rank(
      [&] {
        const Matrix factor = call.to_host(r.as_const());
        if (!is_finite(factor)) return;
        Real<Scalar>* sigma = call.reals(n);
        Lapack<Scalar>::svd(call.arena(), factor, sigma, u, rotated);
        for_entries(rotated, [&](Index i, Index j) { rotated(i, j) *= sigma[i]; });
        const auto limit = rank_tolerance<Scalar>(call.options(), n) * sigma[0];
        rank = int(std::count_if(sigma, sigma + n,
                                 [&](auto value) { return value > 0 && value >= limit; }));
      },
      rank, u, rotated);
  if (rank == unknown_rank) return {Status::non_finite, unknown_rank, Method::automatic};
  if (rank < n) {
    gram_pass(call, Operand<Scalar>(q.as_const()), storing(multiply_by(call.to_device(u)), q));
    call.copy(r, rotated.as_const());
  }
  return {Status::ok, rank, Method::automatic};
}

SKINNYQR_INSTANTIATE(struct SingularValues);

}  // namespace skinnyqr::impl
