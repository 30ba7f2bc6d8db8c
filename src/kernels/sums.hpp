// What the two kernels that add up products share.
#pragma once

#include "kernels/tile.hpp"
#include "portability/subnormals.hpp"

namespace skinnyqr::impl {

/// These kernels alone may flush subnormal numbers to zero. A lane only adds products, and divides
/// by nothing that it has summed. So each flush is an absolute error, below the least normal
/// number, in one entry or one term, however small that lane's share of a column is. The caller
/// accepts the pass only if every column's norm dwarfs all those errors together: see is_safe_norm.
///
/// Scales and weights can lift a subnormal input into range, and so a subnormal shifted one. Then
/// those are kept.
template <class P>
SKINNYQR_INLINE FlushedSubnormals flush_for(const Operand<typename P::Scalar>& x) {
  const bool flushes = P::on_host && x.may_flush;  // a GPU has no need, and no such mode
  const bool as_given = x.right_scales == nullptr && x.weights.data == nullptr;
  return {flushes && (as_given || x.ones == 0), flushes && as_given};
}

template <class Scalar>
SKINNYQR_INLINE int orders_of(const Guard<Scalar>& guard) {
  return guard.orders == nullptr ? int(all_orders) : int(GpuPacks<Scalar>::read_real(guard.orders));
}

/// Writes an entry of an n x n Gram matrix's upper triangle, and its mirror image.
template <class P>
SKINNYQR_INLINE void write_hermitian(typename P::Scalar* gram, int n, int row, int column,
                                     typename P::Entry sum) {
  if constexpr (P::complex) {
    if (row == column) sum.im = 0;
  }
  P::write(gram + column * n + row, conjugate(sum));
  P::write(gram + row * n + column, sum);
}

}  // namespace skinnyqr::impl
