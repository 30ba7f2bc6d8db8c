#pragma once

#include <skinnyqr/plan.hpp>

namespace skinnyqr {

/// X = Q R, without forming Q. X is m x n and only read. R is n x n, upper triangular with zeros
/// below and a real, non-negative diagonal.
template <class Where, class XView, class RView, impl::IfPlace<Where> = 0>
Result factor(const Where& where, const XView& x, const RView& r, const Options& options = {}) {
  using Entry = impl::Entry<Where, XView>;
  const Entry entry("skinnyqr::factor", where);
  return Entry::Library::factor(entry.context(), Entry::tall_in(x), Entry::small_out(r), options);
}

}  // namespace skinnyqr
