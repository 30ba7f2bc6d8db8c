#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// X = Q R, without forming Q.
///
/// Passes over X: one, or up to three by the Method that you name.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] x m x n, of any shape and rank.
/// \param[out] r n x n: upper triangular, with zeros below a real, non-negative diagonal.
/// \param options With `intercept`, R is the factor of X less its columns' means.
/// \param[out] means Optional, with `intercept`: n scalars.
/// \return `ok` and the rank; `non_finite` for NaN or Inf in X or R; `breakdown` only from a Gram
///   method that you name. A failure writes nothing.
template <class Where, class XView, class RView, class MeansView = None, impl::IfPlace<Where> = 0>
Result factor(const Where& where, const XView& x, const RView& r, const Options& options = {},
              const MeansView& means = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::factor", where);
  return impl::tasks::factor(entry.context(), Entry::tall_in(x),
                             {Entry::small_out(r), Entry::means_out(means)}, options);
}

/// X P = Q R, without forming Q. The first Result::rank columns of X P are independent, and the
/// rest depend on them.
///
/// Passes over X: those of factor().
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] x m x n, of any shape and rank.
/// \param[out] r n x n, as from factor().
/// \param[out] permutation n `int`s, from 0: column j of X P is column permutation(j) of X.
/// \param options With `intercept`, X counts less its columns' means.
/// \param[out] means Optional, with `intercept`: n scalars, in X's order.
/// \return `ok` and the rank; `non_finite` for NaN or Inf in X or R; `breakdown` only from a Gram
///   method that you name. A failure writes nothing.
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
