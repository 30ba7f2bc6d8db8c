// The paper's Gram kernels on their own.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// G = X^H X: the paper's tsmttsm.
///
/// Passes over X: one.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] x m x n.
/// \param[out] g n x n, both triangles.
/// \return `ok`, with no rank; or `non_finite` for NaN or Inf in X or G, with G unwritten.
template <class Where, class XView, class GView, impl::IfPlace<Where> = 0>
Result gram(const Where& where, const XView& x, const GView& g, const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::gram", where);
  return impl::tasks::gram(entry.context(), Entry::tall_in(x), Entry::small_out(g), options);
}

/// G = (X / R)^H (X / R), without forming X / R: the paper's tsmRttsmR.
///
/// Passes over X: one.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] x m x n.
/// \param[in] r n x n, with a real diagonal. Only its upper triangle counts.
/// \param[out] g n x n, both triangles.
/// \return `ok`, with no rank; `non_finite` for NaN or Inf in X, R or G; `breakdown` for a zero on
///   R's diagonal. A failure writes nothing.
template <class Where, class XView, class RView, class GView, impl::IfPlace<Where> = 0>
Result gram_of_solve(const Where& where, const XView& x, const RView& r, const GView& g,
                     const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::gram_of_solve", where);
  return impl::tasks::gram_of_solve(entry.context(), Entry::tall_in(x), Entry::small_in(r),
                                    Entry::small_out(g), options);
}

/// G = (X B)^H (X B), without forming X B: the paper's tsmmttsmm.
///
/// Passes over X: one.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] x m x n.
/// \param[in] b n x k.
/// \param[out] g k x k, both triangles.
/// \return `ok`, with no rank; or `non_finite` for NaN or Inf in X, B or G, with G unwritten.
template <class Where, class XView, class BView, class GView, impl::IfPlace<Where> = 0>
Result gram_of_product(const Where& where, const XView& x, const BView& b, const GView& g,
                       const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::gram_of_product", where);
  return impl::tasks::gram_of_product(entry.context(), Entry::tall_in(x), Entry::small_in(b),
                                      Entry::small_out(g), options);
}

}  // namespace skinnyqr
