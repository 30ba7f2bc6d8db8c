// The hot loops do not scale. When a small result shows that squares overflowed or underflowed,
// the work is repeated with a power of two for each column.
#pragma once

#include "dense/scaled_factor.hpp"
#include "runtime/passes.hpp"

namespace skinnyqr::impl {

template <class Scalar>
Real<Scalar> least_safe_norm(Index rows) {
  const Real<Scalar> dropped = std::sqrt(std::numeric_limits<Real<Scalar>>::min() *
                                         smallest_square_factor * Real<Scalar>(rows));
  return dropped / eps<Scalar>;
}

template <class Scalar>
Real<Scalar> most_safe_norm() {
  return std::sqrt(std::numeric_limits<Real<Scalar>>::max()) / 64;
}

/// Whether a column of this norm came through an unscaled pass with nothing lost.
template <class Scalar>
bool is_safe_norm(Real<Scalar> norm, Index rows) {
  return norm > least_safe_norm<Scalar>(rows) && norm < most_safe_norm<Scalar>();
}

/// Makes the loader multiply each column j by 2^-exponents[j], after making those even and clamping
/// them into range.
template <class Scalar>
void set_column_scales(const ActiveCall<Scalar>& call, Operand<Scalar>& x, int* exponents) {
  constexpr int limit = std::numeric_limits<Real<Scalar>>::max_exponent - 2;
  const int n = x.columns();
  Real<Scalar>* scales = call.reals(n);
  for (int j = 0; j < n; ++j) {
    const int half = std::clamp(exponents[j] / 2, -limit, limit);
    exponents[j] = 2 * half;
    scales[j] = std::ldexp(Real<Scalar>(1), -half);
  }
  const auto room = call.device_matrix(1, n);
  auto* on_device = reinterpret_cast<Real<Scalar>*>(room.data);
  call.transfers().copy({on_device, n, 1, 1, n, room.on_host}, scales);
  x.left_scales = on_device;
  x.right_scales = on_device + x.ones + x.left.cols;
}

/// Makes the loader see the matrix whose factor is factor.r, which with_safe_scales has made.
template <class Scalar>
void use_scales_of(const ActiveCall<Scalar>& call, Operand<Scalar>& x,
                   const ScaledFactor<Scalar>& factor) {
  if (std::any_of(factor.exponents, factor.exponents + factor.r.cols, [](int e) { return e != 0; }))
    set_column_scales(call, x, factor.exponents);
}

/// Calls attempt(), which works on x and sets `norms` to its column norms, once or twice. On return
/// x carries any scales, and the true columns are 2^exponents times those that the attempt saw.
template <class Scalar, class Attempt>
Status with_safe_scales(const ActiveCall<Scalar>& call, Operand<Scalar>& x, int* exponents,
                        Real<Scalar>* norms, const Attempt& attempt) {
  const int n = x.columns();
  const auto safe = [&](Real<Scalar> norm) {
    return is_safe_norm<Scalar>(norm, call.collectives().global_rows());
  };
  const auto try_once = [&] {
    const Step step(call);
    x.may_flush = true;
    attempt();
    x.may_flush = false;
  };
  try_once();
  if (std::all_of(norms, norms + n, safe)) return Status::ok;

  const auto maxima = call.transfers().to_host(maxima_pass(call, x));
  if (std::real(maxima(0, n)) > 0)
    throw_misuse(call.routine(), "a weight is negative, but weights must be 0 or more");
  if (!is_finite(maxima)) return Status::non_finite;
  bool only_zero_columns = true;
  for (int j = 0; j < n; ++j)
    only_zero_columns &= safe(norms[j]) || (norms[j] == 0 && maxima(0, j) == Scalar(0));
  if (only_zero_columns) return Status::ok;

  for (int j = 0; j < n; ++j)
    exponents[j] = maxima(0, j) == Scalar(0) ? 0 : 2 * std::ilogb(std::real(maxima(0, j)));
  set_column_scales(call, x, exponents);
  try_once();
  return std::all_of(norms, norms + n, [](auto norm) { return std::isfinite(norm); })
             ? Status::ok
             : Status::non_finite;
}

}  // namespace skinnyqr::impl
