// The paper's Gram kernels on their own. Each reads X once and writes all of G. Result::rank is
// unknown_rank.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// G = X^H X: the paper's tsmttsm.
template <class Where, class XView, class GView, impl::IfPlace<Where> = 0>
Result gram(const Where& where, const XView& x, const GView& g, const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::gram", where);
  return impl::tasks::gram(entry.context(), Entry::tall_in(x), Entry::small_out(g), options);
}

/// G = (X / R)^H (X / R), for an upper triangular R with a real diagonal: the paper's tsmRttsmR.
template <class Where, class XView, class RView, class GView, impl::IfPlace<Where> = 0>
Result gram_of_solve(const Where& where, const XView& x, const RView& r, const GView& g,
                     const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::gram_of_solve", where);
  return impl::tasks::gram_of_solve(entry.context(), Entry::tall_in(x), Entry::small_in(r),
                                    Entry::small_out(g), options);
}

/// G = (X B)^H (X B), for an n x k B: the paper's tsmmttsmm.
template <class Where, class XView, class BView, class GView, impl::IfPlace<Where> = 0>
Result gram_of_product(const Where& where, const XView& x, const BView& b, const GView& g,
                       const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::gram_of_product", where);
  return impl::tasks::gram_of_product(entry.context(), Entry::tall_in(x), Entry::small_in(b),
                                      Entry::small_out(g), options);
}

}  // namespace skinnyqr
