/// @file
/// Gram matrices: the kernels of Cholesky QR and SVQB, as calls of their own.
///
/// The kernels follow Thies and Röhrig-Zöllner, *Implementation of QR factorization of tall and
/// very skinny matrices on current GPUs*.
#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// Computes the Gram matrix G = X^H X. Thies and Röhrig-Zöllner call this kernel tsmttsm.
///
/// Passes over X: one.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix X.
/// @param[out] g Receives both triangles of the n x n G.
/// @param options Only `tuning` is used.
/// @return `ok`, with no rank; or `non_finite` for NaN or Inf in X or G, and then G is not written.
template <class Where, class XView, class GView, impl::IfPlace<Where> = 0>
Result gram(const Where& where, const XView& x, const GView& g, const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::gram", where);
  return impl::tasks::gram(entry.context(), Entry::tall_in(x), Entry::small_out(g), options);
}

/// Computes G = (X R^-1)^H (X R^-1), without forming X R^-1. Thies and Röhrig-Zöllner call this
/// kernel tsmRttsmR.
///
/// Passes over X: one.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix X.
/// @param[in] r The n x n R, with a real diagonal. Only its upper triangle is used.
/// @param[out] g Receives both triangles of the n x n G.
/// @param options Only `tuning` is used.
/// @return `ok`, with no rank; `non_finite` for NaN or Inf in X, R or G; `breakdown` for a zero on
///   R's diagonal. After a failure nothing is written.
template <class Where, class XView, class RView, class GView, impl::IfPlace<Where> = 0>
Result gram_of_solve(const Where& where, const XView& x, const RView& r, const GView& g,
                     const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::gram_of_solve", where);
  return impl::tasks::gram_of_solve(entry.context(), Entry::tall_in(x), Entry::small_in(r),
                                    Entry::small_out(g), options);
}

/// Computes G = (X B)^H (X B), without forming X B. Thies and Röhrig-Zöllner call this kernel
/// tsmmttsmm.
///
/// Passes over X: one.
///
/// @param where An execution space instance, a Plan or a Distributed.
/// @param[in] x The m x n matrix X.
/// @param[in] b The n x k matrix B.
/// @param[out] g Receives both triangles of the k x k G.
/// @param options Only `tuning` is used.
/// @return `ok`, with no rank; or `non_finite` for NaN or Inf in X, B or G, and then G is not
///   written.
template <class Where, class XView, class BView, class GView, impl::IfPlace<Where> = 0>
Result gram_of_product(const Where& where, const XView& x, const BView& b, const GView& g,
                       const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::gram_of_product", where);
  return impl::tasks::gram_of_product(entry.context(), Entry::tall_in(x), Entry::small_in(b),
                                      Entry::small_out(g), options);
}

}  // namespace skinnyqr
