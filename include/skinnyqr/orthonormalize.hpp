// The calls that write Q.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Replaces X by Q, with X = Q R. Q has n orthonormal columns whatever the rank of X, so m >= n.
template <class Where, class XView, class RView, impl::IfPlace<Where> = 0>
Result orthonormalize(const Where& where, const XView& x, const RView& r,
                      const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::orthonormalize", where);
  return impl::tasks::orthonormalize(entry.context(), "orthonormalize",
                                     {nullptr, 0, Entry::tall_out(x), {}, Entry::small_out(r), {}},
                                     options);
}

/// The same for X P = Q R, with P as in factor_pivoted. Q's first Result::rank columns span X.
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

/// Replaces X by Q, with X = V C + Q R and V^H Q = 0. V is m x k and orthonormal, and m >= k + n.
/// Result::rank is that of the part of X outside V.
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

/// Q = X / R, for an R from `factor`. Q may be X itself. Its columns are orthonormal only to eps
/// times the condition of X. Result::rank is unknown_rank.
template <class Where, class XView, class RView, class QView, impl::IfPlace<Where> = 0>
Result reconstruct_q(const Where& where, const XView& x, const RView& r, const QView& q,
                     const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::reconstruct_q", where);
  return impl::tasks::reconstruct_q(entry.context(), Entry::tall_in(x), Entry::small_in(r),
                                    Entry::tall_out(q), options);
}

}  // namespace skinnyqr
