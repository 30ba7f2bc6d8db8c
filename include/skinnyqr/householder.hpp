// Q as a product of reflectors, in LAPACK's storage.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Overwrites the m x n X as LAPACK's geqrf does: R on and above the diagonal, and the reflectors
/// below. tau takes their min(m, n) factors. R's diagonal is real, of either sign.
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
/// as many of X's reflectors as tau has entries. C has m rows and any number of columns.
/// Result::rank is unknown_rank.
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
