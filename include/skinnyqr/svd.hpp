/// @file
/// The singular value decomposition of a tall matrix, and the factors of SVQB.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Computes sigma and V of the SVD X = U diag(sigma) V^H, without forming U.
///
/// Passes over X: one with the default method, or two if it tries a sample of the rows that proves
/// inaccurate. Other methods take up to three (see Method).
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix X, of any shape and rank.
/// @param[out] sigma Receives the singular values in descending order. It has n reals, or only as
///   many as `v` has columns.
/// @param[out] v Receives V itself, not its adjoint. It is n x n, or narrower for only the leading
///   vectors.
/// @param options With `intercept`, each column's mean is subtracted first, which gives PCA. With
///   `truncation`, the returned rank is the number of singular vectors kept, and only those vectors
///   are written.
/// @param[out] means Optional, with `intercept`: receives the n column means.
/// @return `ok` and the matrix rank; `non_finite` for NaN or Inf in X or sigma; `breakdown` only if
///   `options.method` is a Gram method. After a failure nothing is written.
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

/// Computes the SVD X = U diag(sigma) V^H, including the k leading columns of U.
///
/// Passes: those of factor(), usually one, and then three over X or U. A nearly singular X takes
/// more.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix X, of any shape and rank.
/// @param[out] sigma Receives the singular values in descending order. It has n reals, or only as
///   many as `v` has columns.
/// @param[out] v Receives V itself, not its adjoint. It is n x n, or narrower for only the leading
///   vectors.
/// @param[out] u Receives the leading left singular vectors. It is m x k, with k <= min(m, n).
/// @param options With `intercept`, each column's mean is subtracted first, which gives PCA. With
///   `truncation`, the returned rank is the number of singular vectors kept, and only those vectors
///   are written.
/// @param[out] means Optional, with `intercept`: receives the n column means.
/// @return `ok` and the matrix rank; `non_finite` for NaN or Inf in X or sigma; `breakdown` only if
///   `options.method` is a Gram method. After a failure nothing is written.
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

/// Computes the small factors B and Z of SVQB2, with X B = Q and X = Q Z, without forming Q.
///
/// Directions may be dropped if their singular values, with X's columns scaled to norm 1, are below
/// about sqrt(eps).
///
/// Passes over X: two.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix X.
/// @param[out] b Receives the n x n B. Its columns past the matrix rank are zero.
/// @param[out] z Receives the n x n Z. Its rows past the matrix rank are zero.
/// @param[out] sigma Receives n reals: the singular values in descending order, with zeros past the
///   matrix rank.
/// @param options Only `rank_tolerance` and `tuning` are used.
/// @return `ok` and the matrix rank; `non_finite` for NaN or Inf in X or an output; `breakdown` if
///   the second pass finds X B far from orthonormal. After a failure nothing is written.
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
