// The calls that write Q, or project X.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// The inner product x^H M y, for a Hermitian, positive definite M. A call that is given one makes
/// its columns orthonormal, or orthogonal, in that sense. It ignores a named Method, and writes the
/// image even if it fails. An M that is not positive definite may give `breakdown`, with X restored
/// only to rounding.
template <class Operator, class Image>
struct InnerProduct {
  /// apply(X, MX) sets MX to M X, where X is the call's own argument. It must be complete when it
  /// returns, or run on the call's instance, and may not use the call's Plan.
  Operator apply;
  /// m x n. It need hold nothing on entry. After `ok` it holds M times the result.
  Image image;
};
template <class Operator, class Image>
InnerProduct(Operator, Image) -> InnerProduct<Operator, Image>;

namespace impl {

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

/// Replaces X by Q, with X = Q R. Q has n orthonormal columns whatever the rank of X.
///
/// Passes over X: two if it is well conditioned, three at a condition number of 1e6 in double, and
/// more beyond. All but the first write. A Method that you name makes the first factor.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in,out] x m x n, with m >= n.
/// \param[out] r n x n: upper triangular, with zeros below a real, non-negative diagonal.
/// \param m An InnerProduct, or None.
/// \return `ok` and the rank; `non_finite` for NaN or Inf in X or R; `breakdown` only from a Gram
///   method that you name. A failure writes nothing.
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

/// Replaces X by Q, with X P = Q R for the P of factor_pivoted(). Q's first Result::rank columns
/// span X.
///
/// Passes over X: as without the permutation.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in,out] x m x n, with m >= n.
/// \param[out] r n x n, as from factor().
/// \param[out] permutation n `int`s, from 0: column j of X P is column permutation(j) of X.
/// \param m An InnerProduct, or None.
/// \return `ok` and the rank; `non_finite` for NaN or Inf in X, or a column whose norm overflows;
///   `breakdown` only from a Gram method that you name. A failure writes nothing.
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

/// Replaces X by Q, with X = V C + Q R and V^H Q = 0: a step of block Arnoldi. It needs no
/// reorthogonalization.
///
/// Passes over V and X: two for a block that is far from V, three for a Krylov block, and more for
/// a dependent one. All but the first write X.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] v m x k, of any width. It must be orthonormal, which is not checked.
/// \param[in,out] x m x n, with m >= k + n.
/// \param[out] c k x n.
/// \param[out] r n x n, as from factor().
/// \param m An InnerProduct, or None.
/// \return `ok` and the rank of the part of X outside V; or `non_finite` for NaN or Inf in V, X, C
///   or R, with nothing written. With a V that is not orthonormal, `ok` is likely, and Q is then
///   not orthogonal to V. The call may also throw, or give `breakdown` with X restored to rounding,
///   C = 0 and R = I.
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

/// The same with X P = V C + Q R, where Q's first Result::rank columns span the part of X outside
/// V. Column j of X P is column permutation(j) of X, and `permutation` takes n `int`s, from 0.
///
/// Passes over X: at most one more than without the permutation.
///
/// A column whose norm overflows gives `non_finite`, and `breakdown` leaves C and R unwritten.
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

/// Replaces X by X - V C, which is orthogonal to V up to the rounding errors of X.
///
/// Passes over V and X: three. All but the first write X.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] v m x k, of any width. It must be orthonormal, which is not checked.
/// \param[in,out] x m x n.
/// \param[out] c k x n.
/// \param m An InnerProduct, or None.
/// \return `ok`, with no rank; or `non_finite` for NaN or Inf in V or X, or a column whose norm
///   overflows, with nothing written.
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

/// Q = X / R. Its columns are orthonormal only to eps times the condition number of X.
///
/// Passes over X: two. The first shows that Q will be finite, and the second writes it.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in] x m x n.
/// \param[in] r n x n, from factor().
/// \param[out] q m x n. It may be X itself.
/// \return `ok`, with no rank; `non_finite` for NaN or Inf in X, R or Q^H Q; `breakdown` for a zero
///   on R's diagonal. A failure writes nothing.
template <class Where, class XView, class RView, class QView, impl::IfPlace<Where> = 0>
Result reconstruct_q(const Where& where, const XView& x, const RView& r, const QView& q,
                     const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::reconstruct_q", where);
  return impl::tasks::reconstruct_q(entry.context(), Entry::tall_in(x), Entry::small_in(r),
                                    Entry::tall_out(q), options);
}

}  // namespace skinnyqr
