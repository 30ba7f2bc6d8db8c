// Helpers that the Gram kernel and the rectangular kernel share, on CPUs and GPUs.
#pragma once

#include "kernels/tile.hpp"
#include "portability/subnormals.hpp"

namespace skinnyqr::impl {

/// Flushes subnormal numbers to zero while the returned object exists, if the operand allows it.
///
/// Only these two kernels may do so. They add up products, and never divide by such a sum. Each
/// flush is thus an absolute error, below the smallest normal number, in one entry or one term,
/// however small one thread's part of a column is. The caller accepts the pass only if every column
/// norm far exceeds all those errors together: see is_safe_norm.
///
/// Scales and weights can lift a subnormal input into range, so with either, inputs are not
/// flushed. With shifts as well, results are not flushed either, since a shifted entry is a result.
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
