// Where `automatic` takes the sampled method, and not TSQR.
#pragma once

#include <type_traits>

#include "runtime/workspace_limits.hpp"
#include "tuning/register_shape.hpp"

namespace skinnyqr::impl {

/// The sample must be a small part of the work, and narrow matrices are bound by memory under TSQR
/// too. A GPU's limits come from the simulated and modelled times in docs/gpu.md.
template <class Scalar>
bool sample_pays(const DeviceLimits& device, Index rows, int n) {
  const Hardware hardware = device.hardware;
  if (hardware == Hardware::host) return n > 2 && rows >= 32 * sample_rows(n);
  // A solve whose tile falls back to scratch is several times slower.
  if (!gram_in_registers(device, {n, sizeof(Scalar), sizeof(Real<Scalar>), n, true})) return false;
  // Here TSQR's merges cost more than the sample.
  if (n > 32) return rows >= 64 * sample_rows(n);
  // A complex matrix takes twice the arithmetic for each byte, so memory stops hiding TSQR's at
  // half the width.
  if (n > (is_complex<Scalar> ? 8 : 17)) return rows * n >= 100'000'000;
  // In float it stops a little sooner on CUDA, where only a large matrix then repays the sample.
  return hardware == Hardware::cuda && std::is_same_v<Scalar, float> && n >= 16 &&
         rows * n >= 1'000'000'000;
}

}  // namespace skinnyqr::impl
