// The rule by which `factorize` chooses between sampled Cholesky QR and TSQR for Method::automatic.
#pragma once

#include <type_traits>

#include "runtime/workspace_limits.hpp"
#include "tuning/register_shape.hpp"

namespace skinnyqr::impl {

/// Whether the sampled method is expected to be faster. The sample must be a small part of the
/// work, and the matrix wide enough that TSQR is not memory-bound. The GPU thresholds come from the
/// simulated and modelled times in docs/gpu.md.
template <class Scalar>
bool sample_pays(const DeviceLimits& device, Index rows, int n) {
  const Hardware hardware = device.hardware;
  if (hardware == Hardware::host) return n > 2 && rows >= 32 * sample_rows(n);
  // The triangular solve is several times slower if its tile is in scratch and not in registers.
  if (!gram_in_registers(device, {n, sizeof(Scalar), sizeof(Real<Scalar>), n, true})) return false;
  // At these widths TSQR's merges cost more than factoring the sample.
  if (n > 32) return rows >= 64 * sample_rows(n);
  // A complex matrix needs twice the arithmetic per byte, so TSQR stops being memory-bound at half
  // the width.
  if (n > (is_complex<Scalar> ? 8 : 17)) return rows * n >= 100'000'000;
  // In float on CUDA, TSQR stops being memory-bound at a slightly smaller width, but only a large
  // matrix then repays the cost of the sample.
  return hardware == Hardware::cuda && std::is_same_v<Scalar, float> && n >= 16 &&
         rows * n >= 1'000'000'000;
}

}  // namespace skinnyqr::impl
