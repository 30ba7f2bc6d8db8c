// Protects methods and tasks from overflow and underflow. The kernels' inner loops do not scale. If
// a pass's small result shows that squares left the floating-point range, the work is repeated with
// each column multiplied by a power of two as it is loaded.
#pragma once

#include "dense/scaled_factor.hpp"
#include "runtime/passes.hpp"

namespace skinnyqr::impl {

/// A pass may drop entries whose squares are near underflow (see smallest_square_factor). Above
/// this column norm, all of them together have a norm below eps times the column's.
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

/// Whether an unscaled pass loses nothing to overflow or underflow in a column of this norm.
template <class Scalar>
bool is_safe_norm(Real<Scalar> norm, Index rows) {
  return norm > least_safe_norm<Scalar>(rows) && norm < most_safe_norm<Scalar>();
}

/// Makes the loader multiply column j of x by 2^-exponents[j]. The loader applies each scale twice
/// (see Operand), so the exponents are first made even and clamped into range, in place.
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

/// Gives x the column scales that with_safe_scales chose for `factor`, so that factor.r is the
/// triangular factor of x as it is loaded.
template <class Scalar>
void use_scales_of(const ActiveCall<Scalar>& call, Operand<Scalar>& x,
                   const ScaledFactor<Scalar>& factor) {
  if (std::any_of(factor.exponents, factor.exponents + factor.r.cols, [](int e) { return e != 0; }))
    set_column_scales(call, x, factor.exponents);
}

/// Runs attempt(), which must work on x and store its column norms in `norms`. If a norm is not
/// safe, one more pass finds the columns' largest entries. Unless that shows NaN, Inf or merely
/// zero columns, attempt() runs again with scales. On return x carries any scales, and the true
/// column j is 2^exponents[j] times the one that the last attempt saw.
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
