/// @file
/// The calls that form Q explicitly, or that orthogonalize X against a basis.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// The inner product x^H M y, for a Hermitian positive definite M.
///
/// Given an InnerProduct, orthonormalize(), orthonormalize_against() and project() make columns
/// orthonormal or orthogonal with respect to M. They then ignore Options::method, and write `image`
/// even if they fail. An M that is not positive definite may give `breakdown`, after which X is
/// restored only up to rounding errors.
template <class Operator, class Image>
struct InnerProduct {
  /// The operator: `apply(X, MX)` must set MX to M X, where X is the call's own argument. Its work
  /// must either be complete when it returns, or run on the call's execution space instance. It may
  /// not use the call's Plan.
  Operator apply;
  /// An m x n matrix for M X, which need not be initialized. After a call that returns `ok`, it
  /// holds M times the result.
  Image image;
};
/// Deduces the template arguments of `InnerProduct{apply, MX}`.
template <class Operator, class Image>
InnerProduct(Operator, Image) -> InnerProduct<Operator, Image>;

namespace impl {

/// Converts a call's optional InnerProduct to the Metric that the compiled library takes.
template <class Entry, class XView, class M>
std::nullopt_t metric_of(const XView& /*x*/, const M& /*left_out*/) {
  static_assert(
      std::is_same_v<M, None>,
      "skinnyqr: the argument after the options must be an InnerProduct{apply, MX}, or None");
  return std::nullopt;
}
template <class Entry, class XView, class Operator, class ImageView>
Metric<typename Entry::Scalar> metric_of(const XView& x,
                                         const InnerProduct<Operator, ImageView>& m) {
  return {Entry::tall_out(m.image), true, Image::exact, nullptr, [&] { m.apply(x, m.image); }};
}

}  // namespace impl

/// Replaces X by the Q of X = Q R, and computes R.
///
/// Q has n orthonormal columns, whatever the rank of X.
///
/// Passes over X: two if X is well conditioned, three at a condition number of 1e6 in double, and
/// more beyond. All but the first write X.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in,out] x The m x n matrix X, with m >= n. It receives Q.
/// @param[out] r Receives the n x n R: upper triangular, with zeros below a real, non-negative
///   diagonal.
/// @param options A `method` other than `automatic` computes the first triangular factor.
/// @param m An InnerProduct, or None for the Euclidean one. InnerProduct lists the further ways in
///   which a call can then fail.
/// @return `ok` and the matrix rank; `non_finite` for NaN or Inf in X or R; `breakdown` only if
///   `options.method` is a Gram method. After a failure nothing is written.
template <class Where, class XView, class RView, class M = None, impl::IfPlace<Where> = 0>
Result orthonormalize(const Where& where, const XView& x, const RView& r,
                      const Options& options = {}, const M& m = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::orthonormalize", where);
  return impl::tasks::orthonormalize(
      entry.context(), "orthonormalize",
      {nullptr, 0, Entry::tall_out(x), {}, Entry::small_out(r), impl::metric_of<Entry>(x, m)},
      options);
}

/// Replaces X by the Q of X P = Q R, and computes R and the column permutation P.
///
/// P is chosen as in factor_pivoted(). The first Result::rank columns of Q span the columns of X.
///
/// Passes over X: two if X is well conditioned, three at a condition number of 1e6 in double, and
/// more beyond. All but the first write X.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in,out] x The m x n matrix X, with m >= n. It receives Q.
/// @param[out] r Receives the n x n R: upper triangular, with zeros below a real, non-negative
///   diagonal.
/// @param[out] permutation Receives n `int`s, counted from 0: column j of X P is column
///   `permutation(j)` of X.
/// @param options A `method` other than `automatic` computes the first triangular factor.
/// @param m An InnerProduct, or None for the Euclidean one. InnerProduct lists the further ways in
///   which a call can then fail.
/// @return `ok` and the matrix rank; `non_finite` for NaN or Inf in X, or a column whose norm
///   overflows; `breakdown` only if `options.method` is a Gram method. After a failure nothing is
///   written.
template <class Where, class XView, class RView, class PermutationView, class M = None,
          std::enable_if_t<Kokkos::is_view<PermutationView>::value, int> = 0,
          impl::IfPlace<Where> = 0>
Result orthonormalize(const Where& where, const XView& x, const RView& r,
                      const PermutationView& permutation, const Options& options = {},
                      const M& m = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::orthonormalize", where);
  return impl::tasks::orthonormalize(entry.context(), "orthonormalize",
                                     {nullptr,
                                      0,
                                      Entry::tall_out(x),
                                      {},
                                      Entry::small_out(r),
                                      impl::metric_of<Entry>(x, m),
                                      Entry::permutation_out(permutation)},
                                     options);
}

/// Orthonormalizes X against a basis V, as in a step of block Arnoldi.
///
/// The call replaces X by Q, with X = V C + Q R and V^H Q = 0. Q needs no reorthogonalization.
///
/// Passes over V and X: two if X is far from the span of V, three for a typical Krylov block, and
/// more if the columns are dependent. All but the first write X.
///
/// If V is not orthonormal, the call is likely to return `ok` with a Q that is not orthogonal to V.
/// It may also throw std::invalid_argument, or return `breakdown` with C = 0, R = I and X restored
/// up to rounding errors.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] v The m x k basis V, of any width. Its columns must be orthonormal, which is not
///   checked.
/// @param[in,out] x The m x n block X, with m >= k + n. It receives Q.
/// @param[out] c Receives the k x n coefficients C.
/// @param[out] r Receives the n x n R: upper triangular, with zeros below a real, non-negative
///   diagonal.
/// @param options `method` is ignored unless k is 0.
/// @param m An InnerProduct, or None for the Euclidean one. InnerProduct lists the further ways in
///   which a call can then fail.
/// @return `ok` and the rank of the part of X outside the span of V; or `non_finite` for NaN or Inf
///   in V, X, C or R, and then nothing is written.
template <class Where, class VView, class XView, class CView, class RView, class M = None,
          impl::IfPlace<Where> = 0>
Result orthonormalize_against(const Where& where, const VView& v, const XView& x, const CView& c,
                              const RView& r, const Options& options = {}, const M& m = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::orthonormalize_against", where);
  const auto basis = Entry::tall_in(v);
  return impl::tasks::orthonormalize(entry.context(), "orthonormalize_against",
                                     {&basis, 1, Entry::tall_out(x), Entry::small_out(c),
                                      Entry::small_out(r), impl::metric_of<Entry>(x, m)},
                                     options);
}

/// Orthonormalizes X against a basis V, with column pivoting.
///
/// The call replaces X by Q, with X P = V C + Q R and V^H Q = 0. The first Result::rank columns of
/// Q span the part of X outside the span of V.
///
/// Passes over V and X: at most one more than the overload without a permutation. That overload
/// takes three for a typical Krylov block.
///
/// If V is not orthonormal, the call is likely to return `ok` with a Q that is not orthogonal to V.
/// It may also throw std::invalid_argument, or return `breakdown` with C and R not written and X
/// restored up to rounding errors.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] v The m x k basis V, of any width. Its columns must be orthonormal, which is not
///   checked.
/// @param[in,out] x The m x n block X, with m >= k + n. It receives Q.
/// @param[out] c Receives the k x n coefficients C.
/// @param[out] r Receives the n x n R: upper triangular, with zeros below a real, non-negative
///   diagonal.
/// @param[out] permutation Receives n `int`s, counted from 0: column j of X P is column
///   `permutation(j)` of X.
/// @param options `method` is ignored unless k is 0.
/// @param m An InnerProduct, or None for the Euclidean one. InnerProduct lists the further ways in
///   which a call can then fail.
/// @return `ok` and the rank of the part of X outside the span of V; or `non_finite` for NaN or Inf
///   in V or X, or a column whose norm overflows, and then nothing is written.
template <class Where, class VView, class XView, class CView, class RView, class PermutationView,
          class M = None, std::enable_if_t<Kokkos::is_view<PermutationView>::value, int> = 0,
          impl::IfPlace<Where> = 0>
Result orthonormalize_against(const Where& where, const VView& v, const XView& x, const CView& c,
                              const RView& r, const PermutationView& permutation,
                              const Options& options = {}, const M& m = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::orthonormalize_against", where);
  const auto basis = Entry::tall_in(v);
  return impl::tasks::orthonormalize(
      entry.context(), "orthonormalize_against",
      {&basis, 1, Entry::tall_out(x), Entry::small_out(c), Entry::small_out(r),
       impl::metric_of<Entry>(x, m), Entry::permutation_out(permutation)},
      options);
}

/// Removes from X its components in the span of a basis V.
///
/// The call replaces X by X - V C, which is orthogonal to V up to the rounding errors of X.
///
/// Passes over V and X: three. All but the first write X.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] v The m x k basis V, of any width. Its columns must be orthonormal, which is not
///   checked.
/// @param[in,out] x The m x n matrix X. It receives X - V C.
/// @param[out] c Receives the k x n coefficients C.
/// @param options Only `tuning` is used.
/// @param m An InnerProduct, or None for the Euclidean one.
/// @return `ok`, with no rank; or `non_finite` for NaN or Inf in V or X, or a column whose norm
///   overflows, and then nothing is written.
template <class Where, class VView, class XView, class CView, class M = None,
          impl::IfPlace<Where> = 0>
Result project(const Where& where, const VView& v, const XView& x, const CView& c,
               const Options& options = {}, const M& m = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::project", where);
  const auto basis = Entry::tall_in(v);
  return impl::tasks::orthonormalize(entry.context(), "project",
                                     {&basis, 1, Entry::tall_out(x), Entry::small_out(c),
                                      std::nullopt, impl::metric_of<Entry>(x, m)},
                                     options);
}

/// Computes Q = X R^-1 from an R that is already known.
///
/// The columns of Q are orthonormal only to eps times the condition number of X.
///
/// Passes over X: two. The first checks that Q will be finite, and the second writes Q.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix X.
/// @param[in] r The n x n R that factor() computed for X.
/// @param[out] q Receives the m x n Q. It may be `x` itself.
/// @param options Only `tuning` is used.
/// @return `ok`, with no rank; `non_finite` for NaN or Inf in X, R or Q^H Q; `breakdown` for a zero
///   on R's diagonal. After a failure nothing is written.
template <class Where, class XView, class RView, class QView, impl::IfPlace<Where> = 0>
Result reconstruct_q(const Where& where, const XView& x, const RView& r, const QView& q,
                     const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::reconstruct_q", where);
  return impl::tasks::reconstruct_q(entry.context(), Entry::tall_in(x), Entry::small_in(r),
                                    Entry::tall_out(q), options);
}

}  // namespace skinnyqr
