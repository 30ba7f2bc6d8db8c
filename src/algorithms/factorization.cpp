#include "algorithms/factorization.hpp"

#include "algorithms/cholqr.hpp"
#include "algorithms/sampled_cholqr.hpp"
#include "algorithms/svqb.hpp"

namespace skinnyqr::impl {
namespace {

/// The sample must be a small part of the work. Narrow matrices are bound by memory under TSQR too,
/// and over many ranks TSQR needs half the collectives.
template <class Scalar>
bool tries_sample(const Call<Scalar>& call, const Operand<Scalar>& x) {
  const int n = x.columns();
  if (call.distributed()) return false;
  if (call.options().method == Method::sampled_cholqr) return x.rows >= 2 * sample_rows(n);
  const bool on_host = call.context().limits.hardware == Hardware::host;
  return call.options().method == Method::automatic && on_host && n > 2 &&
         x.rows >= 32 * sample_rows(n);
}

template <class Scalar>
bool triangular_svqb2(const Call<Scalar>& call, const Operand<Scalar>& x,
                      const MatrixRef<Scalar>& r, Real<Scalar>* norms) {
  if (!svqb2(call, x, {call.zeros(r.rows, r.cols), r}, norms)) return false;
  Lapack<Scalar>::triangularize(call.arena(), r);
  for_entries(r, [&](Index i, Index j) { r(i, j) *= norms[j]; });
  return true;
}

}  // namespace

template <class Scalar>
Factorization<Scalar> Factorization<Scalar>::of(const Call<Scalar>& call, Operand<Scalar> x) {
  const int n = x.columns();
  Factorization result{Status::ok, call.options().method,
                       ScaledFactor<Scalar>::zeros(call.arena(), n)};
  if (n == 0) return result;
  const MatrixRef<Scalar> r = result.factor.r;
  Real<Scalar>* norms = call.reals(n);
  bool succeeded = true;
  result.status = with_safe_scales(call, x, result.factor.exponents, norms, [&] {
    if (call.options().method == Method::cholqr2) {
      succeeded = cholesky_qr(call, x, 2, Real<Scalar>(0), r, norms);
    } else if (call.options().method == Method::shifted_cholqr3) {
      succeeded = cholesky_qr(call, x, 3, gram_noise<Scalar>(n), r, norms);
    } else if (call.options().method == Method::svqb2) {
      succeeded = triangular_svqb2(call, x, r, norms);
    } else {
      const bool sampled = tries_sample(call, x) && sampled_cholesky_qr(call, x, r);
      if (!sampled) call.copy(r, Passes<Scalar>::tsqr(call, x).as_const());
      result.method = sampled ? Method::sampled_cholqr : Method::tsqr;
      column_norms(r, norms);
    }
  });
  if (result.status == Status::ok && !succeeded) result.status = Status::breakdown;
  return result;
}

template <class Scalar>
int Factorization<Scalar>::rank(const Call<Scalar>& call) const {
  if (factor.r.empty()) return 0;
  const int rank =
      rank_of(call.arena(), factor.r, rank_tolerance<Scalar>(call.options(), factor.r.cols));
  return int(std::min<Index>(rank, call.global_rows()));
}

template <class Scalar>
Result Factorization<Scalar>::write(const Call<Scalar>& call, const MatrixRef<Scalar>& r) const {
  if (status != Status::ok) return failure();
  const Step step(call);
  const auto plain = factor.copy(call.arena());
  plain.set_exponents(0);
  if (!is_finite(plain.r)) return {Status::non_finite, unknown_rank, method};
  call.copy(r, plain.r.as_const());
  return {Status::ok, rank(call), method};
}

SKINNYQR_INSTANTIATE(struct Factorization);

}  // namespace skinnyqr::impl
