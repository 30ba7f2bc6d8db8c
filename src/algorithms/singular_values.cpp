#include "algorithms/singular_values.hpp"

#include "algorithms/factorization.hpp"
#include "algorithms/orthonormalization.hpp"
#include "algorithms/scaling.hpp"
#include "algorithms/svqb.hpp"

namespace skinnyqr::impl {
namespace {

/// The singular values of a scaled factor, as 2^exponent times `scaled`. Destroys the factor.
template <class Scalar>
struct Spectrum {
  int exponent;
  Real<Scalar>* scaled;
  MatrixRef<Real<Scalar>> values;

  Spectrum(const Call<Scalar>& call, const ScaledFactor<Scalar>& factor,
           const MatrixRef<Scalar>& vh)
      : exponent(factor.largest_exponent()), scaled(call.reals(factor.r.cols)) {
    factor.set_exponents(exponent);
    Lapack<Scalar>::svd(call.arena(), factor.r, scaled, {}, vh);
    values =
        copy_of(call.arena(), MatrixRef<Real<Scalar>>{scaled, factor.r.cols, 1, 1, factor.r.cols});
    scale_by_power_of_two(values, exponent);
  }
};

/// U <- X V / sigma, made orthonormal: the columns for small singular values come out inexact, and
/// those for zeros not at all.
template <class Scalar>
Status write_left_vectors(const Call<Scalar>& call, const MatrixRef<const Scalar>& x,
                          const Spectrum<Scalar>& spectrum, const MatrixRef<Scalar>& v,
                          const MatrixRef<Scalar>& u) {
  const Real<Scalar>* sigma = spectrum.scaled;
  {
    const Step step(call);
    Operand<Scalar> scaled(x);
    int* exponents = call.arena().template take<int>(x.cols);
    std::fill_n(exponents, x.cols, spectrum.exponent);
    set_column_scales(call, scaled, exponents);
    const auto b = call.zeros(x.cols, u.cols);
    for_entries(b, [&](Index i, Index j) {
      if (sigma[j] > eps<Scalar> * sigma[0]) b(i, j) = v(i, j) / sigma[j];
    });
    Passes<Scalar>::gram(call, scaled, storing(multiply_by(call.to_device(b)), u));
  }
  BlockProblem<Scalar> problem;
  problem.x = u;
  problem.r = MatrixRef<Scalar>{};
  return orthonormalize_block(call, problem, Method::automatic).status;
}

}  // namespace

template <class Scalar>
Result SingularValues<Scalar>::svd(const Call<Scalar>& call, MatrixRef<const Scalar> x,
                                   Values sigma, Matrix v, Matrix u) {
  const auto factorization = Factorization<Scalar>::of(call, Operand<Scalar>(x));
  if (factorization.status != Status::ok) return factorization.failure();
  const int rank = factorization.rank(call);
  const Matrix vh = call.zeros(x.cols, x.cols);
  const Spectrum<Scalar> spectrum(call, factorization.factor, vh);
  if (!is_finite(spectrum.values)) return {Status::non_finite, unknown_rank, factorization.method};

  const Matrix right = factorization.factor.r;
  for_entries(right, [&](Index i, Index j) { right(i, j) = conj_of(vh(j, i)); });
  call.copy(v, right.as_const());
  call.copy_reals(sigma, spectrum.values.data);
  return {u.cols > 0 ? write_left_vectors(call, x, spectrum, right, u) : Status::ok, rank,
          factorization.method};
}

template <class Scalar>
Result SingularValues<Scalar>::svqb(const Call<Scalar>& call, MatrixRef<const Scalar> x, Matrix b,
                                    Matrix z, Values sigma) {
  const Index n = x.cols;
  const SvqbFactors<Scalar> unit{call.zeros(n, n), call.zeros(n, n)};
  const auto scaled_z = ScaledFactor<Scalar>::zeros(call.arena(), n);
  Real<Scalar>* norms = call.reals(n);
  Operand<Scalar> operand(x);
  bool succeeded = false;
  const Status status = with_safe_scales(call, operand, scaled_z.exponents, norms,
                                         [&] { succeeded = svqb2(call, operand, unit, norms); });
  if (status != Status::ok || !succeeded) {
    return {status == Status::ok ? Status::breakdown : status, unknown_rank, Method::svqb2};
  }

  // Rotate the strongest directions to the front, and drop those below the tolerance.
  const Matrix rotation = call.zeros(n, n);
  const Matrix plain_b = call.zeros(n, n);
  Real<Scalar>* strengths = call.reals(n);
  Lapack<Scalar>::svd(call.arena(), copy_of(call.arena(), unit.z), strengths, rotation);
  const auto tolerance = std::max(rank_tolerance<Scalar>(call.options(), n), gram_noise<Scalar>(n));
  const int rank = count_significant(strengths, n, tolerance);
  for_entries(rotation, [&](Index i, Index j) {
    if (j >= rank) rotation(i, j) = 0;
  });
  Lapack<Scalar>::multiply(Op::plain, unit.b, Op::plain, rotation, plain_b);
  Lapack<Scalar>::multiply(Op::adjoint, rotation, Op::plain, unit.z, scaled_z.r);

  for_entries(plain_b, [&](Index i, Index j) {
    plain_b(i, j) = norms[i] > 0 ? plain_b(i, j) / norms[i] : Scalar(0);
    scaled_z.r(i, j) *= norms[j];
  });
  for (Index i = 0; i < n; ++i)
    scale_by_power_of_two(plain_b.block(i, 0, 1, n), -scaled_z.exponents[i]);
  const Spectrum<Scalar> spectrum(call, scaled_z.copy(call.arena()), {});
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
  const Matrix factor = call.to_host(r.as_const());
  if (!is_finite(factor)) return {Status::non_finite, unknown_rank, Method::automatic};
  const Matrix u = call.zeros(n, n);
  const Matrix vh = call.zeros(n, n);
  Real<Scalar>* sigma = call.reals(n);
  Lapack<Scalar>::svd(call.arena(), factor, sigma, u, vh);
  const auto limit = rank_tolerance<Scalar>(call.options(), n) * sigma[0];
  const int rank =
      int(std::count_if(sigma, sigma + n, [&](auto value) { return value > 0 && value >= limit; }));
  if (rank < n) {
    Passes<Scalar>::gram(call, Operand<Scalar>(q.as_const()),
                         storing(multiply_by(call.to_device(u)), q));
    for_entries(vh, [&](Index i, Index j) { vh(i, j) *= sigma[i]; });
    call.copy(r, vh.as_const());
  }
  return {Status::ok, rank, Method::automatic};
}

SKINNYQR_INSTANTIATE(struct SingularValues);

}  // namespace skinnyqr::impl
