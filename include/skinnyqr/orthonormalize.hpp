// The calls that write Q.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Replaces X by Q, with X = Q R. Q has n orthonormal columns whatever the rank of X.
///
/// Passes over X: two if it is well conditioned, three at a condition number of 1e6 in double, and
/// more beyond. All but the first write. A Method that you name makes the first factor.
///
/// \param where An execution space instance, a Plan or a Distributed.
/// \param[in,out] x m x n, with m >= n.
/// \param[out] r n x n: upper triangular, with zeros below a real, non-negative diagonal.
/// \return `ok` and the rank; `non_finite` for NaN or Inf in X or R; `breakdown` only from a Gram
///   method that you name. A failure writes nothing.
template <class Where, class XView, class RView, impl::IfPlace<Where> = 0>
Result orthonormalize(const Where& where, const XView& x, const RView& r,
                      const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::orthonormalize", where);
  return impl::tasks::orthonormalize(entry.context(), "orthonormalize",
                                     {nullptr, 0, Entry::tall_out(x), {}, Entry::small_out(r), {}},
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
/// \return `ok` and the rank; `non_finite` for NaN or Inf in X, or a column whose norm overflows;
///   `breakdown` only from a Gram method that you name. A failure writes nothing.
template <class Where, class XView, class RView, class PermutationView,
          std::enable_if_t<Kokkos::is_view<PermutationView>::value, int> = 0,
          impl::IfPlace<Where> = 0>
Result orthonormalize(const Where& where, const XView& x, const RView& r,
                      const PermutationView& permutation, const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::orthonormalize", where);
  return impl::tasks::orthonormalize_pivoted(entry.context(), Entry::tall_out(x),
                                             Entry::small_out(r),
                                             Entry::permutation_out(permutation), options);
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
/// \return `ok` and the rank of the part of X outside V; or `non_finite` for NaN or Inf in V, X, C
///   or R, with nothing written. With a V that is not orthonormal, `ok` is likely, and Q is then
///   not orthogonal to V. The call may also throw, or give `breakdown` with X restored to rounding,
///   C = 0 and R = I.
template <class Where, class VView, class XView, class CView, class RView, impl::IfPlace<Where> = 0>
Result orthonormalize_against(const Where& where, const VView& v, const XView& x, const CView& c,
                              const RView& r, const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::orthonormalize_against", where);
  const auto basis = Entry::tall_in(v);
  return impl::tasks::orthonormalize(
      entry.context(), "orthonormalize_against",
      {&basis, 1, Entry::tall_out(x), Entry::small_out(c), Entry::small_out(r), {}}, options);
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
