/// @file
/// Products with a tall matrix of any width.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Computes Y = X B.
///
/// Passes over X: one.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x k matrix X, of any width.
/// @param[in] b The k x n matrix B.
/// @param[out] y Receives the m x n Y. It may be the leading columns of `x`, as when a restart
///   replaces a Krylov basis V by V S.
/// @param options Only `tuning` is used.
/// @return `ok`, with no rank; or `non_finite`. NaN or Inf in B leaves Y unchanged. NaN or Inf in X
///   or in the product is found only while Y is being written.
template <class Where, class XView, class BView, class YView, impl::IfPlace<Where> = 0>
Result multiply(const Where& where, const XView& x, const BView& b, const YView& y,
                const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::multiply", where);
  return impl::tasks::multiply(entry.context(), Entry::tall_in(x), Entry::small_in(b),
                               Entry::tall_out(y), false, options);
}

/// Computes Y += X B.
///
/// Passes over X: one.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x k matrix X, of any width.
/// @param[in] b The k x n matrix B.
/// @param[in,out] y The m x n matrix Y. It may be the leading columns of `x`.
/// @param options Only `tuning` is used.
/// @return `ok`, with no rank; or `non_finite`. NaN or Inf in B leaves Y unchanged. NaN or Inf in
///   X, Y or the result is found only while Y is being written.
template <class Where, class XView, class BView, class YView, impl::IfPlace<Where> = 0>
Result multiply_add(const Where& where, const XView& x, const BView& b, const YView& y,
                    const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::multiply_add", where);
  return impl::tasks::multiply(entry.context(), Entry::tall_in(x), Entry::small_in(b),
                               Entry::tall_out(y), true, options);
}

/// Computes C = X^H Y.
///
/// Passes over X: one.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x k matrix X, of any width.
/// @param[in] y The m x n matrix Y. It may overlap `x`.
/// @param[out] c Receives the k x n C.
/// @param options Only `tuning` is used.
/// @return `ok`, with no rank; or `non_finite` for NaN or Inf in X, Y or a partial sum, and then C
///   is not written.
template <class Where, class XView, class YView, class CView, impl::IfPlace<Where> = 0>
Result inner_products(const Where& where, const XView& x, const YView& y, const CView& c,
                      const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::inner_products", where);
  return impl::tasks::inner_products(entry.context(), Entry::tall_in(x), Entry::tall_in(y),
                                     Entry::small_out(c), options);
}

}  // namespace skinnyqr
