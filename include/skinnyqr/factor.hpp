/// @file
/// The triangular factor R of a tall matrix, with or without column pivoting.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Computes the R of X = Q R, without forming Q.
///
/// Passes over X: one with the default method, or two if it tries a sample of the rows that proves
/// inaccurate. Other methods take up to three (see Method).
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix X, of any shape and rank.
/// @param[out] r Receives the n x n R: upper triangular, with zeros below a real, non-negative
///   diagonal.
/// @param options With `intercept`, each column's mean is subtracted before X is factored.
/// @param[out] means Optional, with `intercept`: receives the n column means.
/// @return `ok` and the matrix rank; `non_finite` for NaN or Inf in X or R; `breakdown` only if
///   `options.method` is a Gram method. After a failure nothing is written.
template <class Where, class XView, class RView, class MeansView = None, impl::IfPlace<Where> = 0>
Result factor(const Where& where, const XView& x, const RView& r, const Options& options = {},
              const MeansView& means = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::factor", where);
  return impl::tasks::factor(entry.context(), Entry::tall_in(x),
                             {Entry::small_out(r), Entry::means_out(means)}, options);
}

/// Computes the R and the column permutation P of X P = Q R, without forming Q.
///
/// The first Result::rank columns of X P are linearly independent, and the rest depend on them.
///
/// Passes over X: one with the default method, or two if it tries a sample of the rows that proves
/// inaccurate. Other methods take up to three (see Method).
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix X, of any shape and rank.
/// @param[out] r Receives the n x n R: upper triangular, with zeros below a real, non-negative
///   diagonal.
/// @param[out] permutation Receives n `int`s, counted from 0: column j of X P is column
///   `permutation(j)` of X.
/// @param options With `intercept`, each column's mean is subtracted before X is factored.
/// @param[out] means Optional, with `intercept`: receives the n column means, in X's original
///   order.
/// @return `ok` and the matrix rank; `non_finite` for NaN or Inf in X or R; `breakdown` only if
///   `options.method` is a Gram method. After a failure nothing is written.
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
