#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// X = Q R, without forming Q. X is m x n and only read. R is n x n, upper triangular with zeros
/// below and a real, non-negative diagonal. With options.intercept it is the factor of X less its
/// columns' means, and `means` may take those n.
template <class Where, class XView, class RView, class MeansView = None, impl::IfPlace<Where> = 0>
Result factor(const Where& where, const XView& x, const RView& r, const Options& options = {},
              const MeansView& means = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::factor", where);
  return impl::tasks::factor(entry.context(), Entry::tall_in(x),
                             {Entry::small_out(r), Entry::means_out(means)}, options);
}

/// The same for X P = Q R, in as many passes. Column j of X P is column permutation(j) of X, from
/// 0. The first Result::rank of them are independent, and the rest depend on those.
template <class Where, class XView, class RView, class PermutationView, class MeansView = None,
          impl::IfPlace<Where> = 0>
Result factor_pivoted(const Where& where, const XView& x, const RView& r,
                      const PermutationView& permutation, const Options& options = {},
                      const MeansView& means = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::factor_pivoted", where);
  return impl::tasks::factor(
      entry.context(), Entry::tall_in(x),
      {Entry::small_out(r), Entry::means_out(means), Entry::permutation_out(permutation)}, options);
}

}  // namespace skinnyqr
