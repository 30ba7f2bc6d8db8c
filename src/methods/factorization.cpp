// Implements methods/factorization.hpp: dispatches to TSQR, sampled Cholesky QR, or one of the Gram
// methods (CholQR2, shifted CholQR3 and SVQB2).
#include "methods/factorization.hpp"

#include "methods/cholqr.hpp"
#include "methods/sample_pays.hpp"
#include "methods/sampled_cholqr.hpp"
#include "methods/svqb.hpp"
#include "methods/tsqr.hpp"
#include "runtime/scaling.hpp"

namespace skinnyqr::impl {
namespace {

template <class Scalar>
bool tries_sample(Method method, const ActiveCall<Scalar>& call, const Operand<Scalar>& x) {
  const int n = x.columns();
  if (method == Method::sampled_cholqr) return x.rows >= 2 * sample_rows(n);
  if (method != Method::automatic) return false;
  return sample_pays<Scalar>(call.context().limits, x.rows, n);
}

/// r <- the factor of this MPI rank's rows. Returns true if the sampled method computed it, and
/// false if TSQR did.
template <class Scalar>
bool factor_own_rows(Method method, const ActiveCall<Scalar>& call, const Operand<Scalar>& x,
                     const MatrixRef<Scalar>& r) {
  const auto fetch = [&](const MatrixRef<Scalar>& on_device) {
    call.transfers().copy(r, on_device.as_const());
  };
  bool sampled = tries_sample(method, call, x);
  if (sampled && samples_on_device(call, x)) {
    const Step step(call);
    fetch(sampled_cholqr_on_device(call, x));
    sampled = is_finite(r);
  } else if (sampled) {
    sampled = sampled_cholqr(call, x, r);
  }
  if (!sampled) fetch(tsqr(call, x));
  return sampled;
}

/// Runs the Gram method named in result.method. `norms` receives X's column norms. Returns false on
/// breakdown.
template <class Scalar>
bool by_gram_method(const ActiveCall<Scalar>& call, const Operand<Scalar>& x, int rhs_count,
                    Factorization<Scalar>& result, Real<Scalar>* norms) {
  const MatrixRef<Scalar> r = result.factor.r;
  const int n = x.columns();
  const int own = n - rhs_count;
  const bool svqb = result.method == Method::svqb2;
  const bool shifted = result.method == Method::shifted_cholqr3;
  SvqbFactors<Scalar> factors{svqb ? call.zeros(n, n) : r, r};
  const bool succeeded = svqb ? svqb2(call, x, rhs_count, factors, norms)
                         : shifted
                             ? cholqr(call, x, rhs_count, 3, gram_noise<Scalar>(own), r, norms)
                             : cholqr(call, x, rhs_count, 2, 0, r, norms);
  if (!succeeded) return false;
  if (!svqb && rhs_count == 0) return true;
  call.collectives().on_first_rank(
      [&] {
        result.whole = factor_residuals(call.arena(), r.block(own, own, rhs_count, rhs_count)) &&
                       !factors.truncated;
        if (!svqb) return;
        Lapack<Scalar>::triangularize(call.arena(), r.block(0, 0, own, n));
        for_entries(r, [&](Index i, Index j) { r(i, j) *= norms[j]; });
      },
      r, result.whole);
  return true;
}

}  // namespace

template <class Scalar>
ScaledFactor<Scalar> Factorization<Scalar>::without_negligible_columns(
    const ActiveCall<Scalar>& call, Index n, bool explained) const {
  bool changed = forgotten != nullptr && std::count(forgotten, forgotten + n, true) > 0;
  if (!changed && (!means || n == 0)) return factor;
  Arena& arena = call.arena();
  const auto result = factor.copy(arena);
  result.normalize();
  const Arena::Scope scope(arena);
  for (Index j = 0; changed && j < n; ++j) {
    if (forgotten[j]) set_zero(result.r.columns(j, 1));
  }
  if (means) {
    const EntryRounding<Scalar> rounding(arena, result.leading(n), *means, call.options());
    changed |= rounding.found_any();
    if (rounding.found_any() && explained) {
      rounding.make_dependences_exact(result.r);
      Lapack<Scalar>::factor_graded_rows(arena, copy_of(arena, result.r), 0, result.r);
      result.normalize();
    } else {
      rounding.clear_dependent_columns(result.r);
    }
  }
  return changed ? result : factor;
}

template <class Scalar>
Factorization<Scalar> factorize(Method method, const ActiveCall<Scalar>& call, Operand<Scalar> x,
                                int rhs_count) {
  const int n = x.columns();
  Factorization<Scalar> result{Status::ok, method, ScaledFactor<Scalar>::zeros(call.arena(), n)};
  if (n == 0) return result;
  const bool gram = rhs_count < n && (method == Method::cholqr2 ||
                                      method == Method::shifted_cholqr3 || method == Method::svqb2);
  const MatrixRef<Scalar> r = result.factor.r;
  Real<Scalar>* norms = call.reals(n);
  bool succeeded = true;
  result.status = with_safe_scales(call, x, result.factor.exponents, norms, [&] {
    if (gram) {
      succeeded = by_gram_method(call, x, rhs_count, result, norms);
      return;
    }
    // Merging the MPI ranks' factors is the last tree level of TSQR, whichever method computed
    // them.
    const bool sampled =
        call.collectives().join_triangles(r, [&] { return factor_own_rows(method, call, x, r); });
    result.method = sampled ? Method::sampled_cholqr : Method::tsqr;
    column_norms(r, norms);
  });
  if (result.status == Status::ok && !succeeded) result.status = Status::breakdown;
  return result;
}

SKINNYQR_INSTANTIATE(struct Factorization);
SKINNYQR_INSTANTIATE_FUNCTION(factorize);

}  // namespace skinnyqr::impl
