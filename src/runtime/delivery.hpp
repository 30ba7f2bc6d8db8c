// Lets a GPU write R to the caller's device memory, so that `factor` waits for it only once.
#pragma once

#include "runtime/scaling.hpp"

namespace skinnyqr::impl {

/// Copies the factor to the host. Returns whether the device also wrote it to `to`, which it does
/// only if all columns have safe norms.
template <class Scalar>
bool fetch_and_deliver(const ActiveCall<Scalar>& call, const MatrixRef<Scalar>& factor,
                       const MatrixRef<Scalar>& on_host, const MatrixRef<Scalar>& to) {
  const bool offered = !to.on_host && !to.empty();
  const Delivery<Scalar> delivery{to, 2 * least_safe_norm<Scalar>(call.ranks().global_rows()),
                                  most_safe_norm<Scalar>() / Real<Scalar>(2 * factor.cols)};
  if (offered) {
    TileShape shape;
    shape.threads = max_gpu_team;
    shape.scratch_bytes = shape.threads * sizeof(int);
    call.context().kernels->deliver({Operand<Scalar>(factor.as_const()), shape, 0, 0, 1}, delivery);
  }
  call.transfers().copy(on_host, factor.as_const());
  if (!offered) return false;
  bool delivered = true;
  for_entries(on_host, [&](Index i, Index j) {
    const Scalar x = on_host(i, j);
    delivered &= std::abs(std::real(x)) <= delivery.most &&
                 std::abs(std::imag(x)) <= delivery.most &&
                 (i != j || std::real(x) >= delivery.least);
  });
  return delivered;
}

}  // namespace skinnyqr::impl
