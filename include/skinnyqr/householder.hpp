/// @file
/// Q as a product of Householder reflectors, stored as in LAPACK.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Factors X = Q R in place, in the format of LAPACK's geqrf, which orgqr and ormqr accept.
///
/// Passes over X: two if X is well conditioned, three at a condition number of 1e6 in double, and
/// more beyond. All but the first write X.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in,out] x The m x n matrix X, of any shape and rank. It receives R on and above the
///   diagonal, and the reflectors below. R's diagonal is real, of either sign.
/// @param[out] tau Receives the min(m, n) scalar factors of the reflectors.
/// @param options A `method` other than `automatic` computes the first triangular factor.
/// @return `ok` and the matrix rank; `non_finite` for NaN or Inf in X, or a column whose norm
///   overflows; `breakdown` only if `options.method` is a Gram method. After a failure nothing is
///   written.
template <class Where, class XView, class TauView, impl::IfPlace<Where> = 0>
Result householder(const Where& where, const XView& x, const TauView& tau,
                   const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::householder", where);
  return impl::tasks::householder(
      entry.context(), Entry::tall_out(x),
      impl::small<typename Entry::Scalar, typename Entry::Space, 1>(tau), options);
}

/// Replaces C by Q C or Q^H C, as LAPACK's ormqr does from the left.
///
/// The m x m matrix Q is the product of the first k reflectors in X, where k is the length of
/// `tau`.
///
/// Passes over C: two, of which the second writes. Each pass handles C a few columns at a time, and
/// reads X once for each such panel.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix that householder() or geqrf has written.
/// @param[in] tau The scalar factors from that factorization, or only the first k. At most min(m,
///   n).
/// @param[in,out] c The matrix C, with m rows and any number of columns.
/// @param form Apply::q for Q C, or Apply::adjoint for Q^H C.
/// @param options Only `tuning` is used.
/// @return `ok`, with no rank; or `non_finite` for NaN or Inf in the input or the result, and then
///   C is unchanged.
/// @throws std::invalid_argument If a column of X and its entry of `tau` do not form a reflector,
///   as well as for the usual invalid arguments.
template <class Where, class XView, class TauView, class CView, impl::IfPlace<Where> = 0>
Result apply_q(const Where& where, const XView& x, const TauView& tau, const CView& c,
               Apply form = Apply::q, const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::apply_q", where);
  return impl::tasks::apply_q(
      entry.context(), Entry::tall_in(x),
      impl::small<const typename Entry::Scalar, typename Entry::Space, 1>(tau), Entry::tall_out(c),
      form, options);
}

}  // namespace skinnyqr
