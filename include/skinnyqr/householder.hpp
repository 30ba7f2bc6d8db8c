// Q as a product of reflectors, in LAPACK's storage.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Overwrites X as LAPACK's geqrf does, so that orgqr and ormqr accept it.
///
/// Passes over X: those of orthonormalize().
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in,out] x m x n, of any shape and rank. Takes R on and above the diagonal, and the
///   reflectors below. R's diagonal is real, of either sign.
/// \param[out] tau min(m, n) scalars: the reflectors' factors.
/// \return `ok` and the rank; `non_finite` for NaN or Inf in X, or a column whose norm overflows;
///   `breakdown` only from a Gram method that you name. A failure writes nothing.
template <class Where, class XView, class TauView, impl::IfPlace<Where> = 0>
Result householder(const Where& where, const XView& x, const TauView& tau,
                   const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::householder", where);
  return impl::tasks::householder(
      entry.context(), Entry::tall_out(x),
      impl::small<typename Entry::Scalar, typename Entry::Space, 1>(tau), options);
}

/// Replaces C by Q C or Q^H C, as LAPACK's ormqr does from the left. The m x m Q is the product of
/// as many of X's reflectors as tau has entries.
///
/// Passes over C: two, of which the second writes. Each reads X too, once for each panel of C.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] x m x n, from householder() or geqrf.
/// \param[in] tau At most min(m, n) scalars, from the same.
/// \param[in,out] c m rows, and any number of columns.
/// \param form Apply::q or Apply::adjoint.
/// \return `ok`, with no rank; or `non_finite` for NaN or Inf in the input or the result, with C as
///   it was.
/// \throws std::invalid_argument Also if a column of X and its tau are not a reflector.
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
