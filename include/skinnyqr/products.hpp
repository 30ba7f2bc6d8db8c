// Products with a tall matrix of any width.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Y = X B.
///
/// Passes over X: one.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] x m x k, of any width.
/// \param[in] b k x n.
/// \param[out] y m x n. It may be X's leading columns, as in the restart V <- V S.
/// \return `ok`, with no rank; or `non_finite`. NaN or Inf in B leaves Y as it was. In X or in the
///   product, it is found only as Y is written.
template <class Where, class XView, class BView, class YView, impl::IfPlace<Where> = 0>
Result multiply(const Where& where, const XView& x, const BView& b, const YView& y,
                const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::multiply", where);
  return impl::tasks::multiply(entry.context(), Entry::tall_in(x), Entry::small_in(b),
                               Entry::tall_out(y), false, options);
}

/// Y += X B. All else is as for multiply().
template <class Where, class XView, class BView, class YView, impl::IfPlace<Where> = 0>
Result multiply_add(const Where& where, const XView& x, const BView& b, const YView& y,
                    const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::multiply_add", where);
  return impl::tasks::multiply(entry.context(), Entry::tall_in(x), Entry::small_in(b),
                               Entry::tall_out(y), true, options);
}

/// C = X^H Y.
///
/// Passes over X: one.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] x m x k, of any width.
/// \param[in] y m x n. It may overlap X.
/// \param[out] c k x n.
/// \return `ok`, with no rank; or `non_finite` for NaN or Inf in X, Y or a partial sum, with C
///   unwritten.
template <class Where, class XView, class YView, class CView, impl::IfPlace<Where> = 0>
Result inner_products(const Where& where, const XView& x, const YView& y, const CView& c,
                      const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::inner_products", where);
  return impl::tasks::inner_products(entry.context(), Entry::tall_in(x), Entry::tall_in(y),
                                     Entry::small_out(c), options);
}

}  // namespace skinnyqr
