#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// X = U diag(sigma) V^H, without forming U. sigma has n entries, descending, and V is n x n.
/// With options.intercept it is the SVD of X less its columns' means, which is PCA, and `means` may
/// take those n.
template <class Where, class XView, class SigmaView, class VView, class MeansView = None,
          impl::IfPlace<Where> = 0>
Result svd(const Where& where, const XView& x, const SigmaView& sigma, const VView& v,
           const Options& options = {}, const MeansView& means = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::svd", where);
  return impl::tasks::svd(
      entry.context(), Entry::tall_in(x),
      {Entry::reals_out(sigma), Entry::small_out(v), std::nullopt, Entry::means_out(means)},
      options);
}

/// The same, and the m x k U takes the k leading left singular vectors.
template <class Where, class XView, class SigmaView, class VView, class UView,
          class MeansView = None, std::enable_if_t<Kokkos::is_view<UView>::value, int> = 0,
          impl::IfPlace<Where> = 0>
Result svd(const Where& where, const XView& x, const SigmaView& sigma, const VView& v,
           const UView& u, const Options& options = {}, const MeansView& means = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::svd", where);
  return impl::tasks::svd(
      entry.context(), Entry::tall_in(x),
      {Entry::reals_out(sigma), Entry::small_out(v), Entry::tall_out(u), Entry::means_out(means)},
      options);
}

/// The paper's SVQB2: X B = Q and X = Q Z, with B and Z n x n. Past the rank, B's columns, Z's rows
/// and sigma are zero.
template <class Where, class XView, class BView, class ZView, class SigmaView,
          impl::IfPlace<Where> = 0>
Result svqb(const Where& where, const XView& x, const BView& b, const ZView& z,
            const SigmaView& sigma, const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::svqb", where);
  return impl::tasks::svqb(entry.context(), Entry::tall_in(x), Entry::small_out(b),
                           Entry::small_out(z), Entry::reals_out(sigma), options);
}

}  // namespace skinnyqr
