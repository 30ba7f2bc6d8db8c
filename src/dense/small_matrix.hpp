// Entrywise operations on small host matrices: copies, norms, finiteness tests and scaling by
// powers of two. Used throughout the dense, runtime, methods and tasks layers.
#pragma once

#include <cmath>

#include "memory/arena.hpp"
#include "portability/scalars.hpp"

namespace skinnyqr::impl {

template <class T, class Body>
void for_entries(const MatrixRef<T>& a, const Body& body) {
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) body(i, j);
  }
}

template <class Scalar>
Scalar conj_of(const Scalar& x) {
  if constexpr (is_complex<Scalar>) {
    return std::conj(x);
  } else {
    return x;
  }
}

template <class Scalar>
Real<Scalar> squared(const Scalar& x) {
  if constexpr (is_complex<Scalar>) {
    return x.real() * x.real() + x.imag() * x.imag();
  } else {
    return x * x;
  }
}

template <class Scalar, class From>
void assign(const MatrixRef<Scalar>& to, const MatrixRef<From>& from) {
  for_entries(to, [&](Index i, Index j) { to(i, j) = from(i, j); });
}

template <class T>
MatrixRef<std::remove_const_t<T>> copy_of(Arena& arena, const MatrixRef<T>& a) {
  using Scalar = std::remove_const_t<T>;
  const MatrixRef<Scalar> copy{arena.take<Scalar>(a.rows * a.cols), a.rows, a.cols, 1,
                               std::max<Index>(a.rows, 1)};
  assign(copy, a);
  return copy;
}

template <class Scalar>
void set_zero(const MatrixRef<Scalar>& a) {
  for_entries(a, [&](Index i, Index j) { a(i, j) = 0; });
}

template <class Scalar>
void set_identity(const MatrixRef<Scalar>& a) {
  for_entries(a, [&](Index i, Index j) { a(i, j) = i == j ? 1 : 0; });
}

template <class Scalar>
void zero_below_diagonal(const MatrixRef<Scalar>& a) {
  for_entries(a, [&](Index i, Index j) {
    if (i > j) a(i, j) = 0;
  });
}

/// Negates each row of r whose diagonal entry is negative. LAPACK's QR leaves a real diagonal of
/// either sign.
template <class Scalar>
void make_diagonal_non_negative(const MatrixRef<Scalar>& r) {
  for (Index i = 0; i < std::min(r.rows, r.cols); ++i) {
    if (std::real(r(i, i)) >= 0) continue;
    for (Index j = i; j < r.cols; ++j) r(i, j) = -r(i, j);
  }
}

template <class Scalar>
bool is_finite_number(const Scalar& x) {
  return std::isfinite(std::real(x)) && std::isfinite(std::imag(x));
}

template <class T>
bool is_finite(const MatrixRef<T>& a) {
  bool finite = true;
  for_entries(a, [&](Index i, Index j) { finite &= is_finite_number(a(i, j)); });
  return finite;
}

template <class Scalar>
bool is_zero(const MatrixRef<Scalar>& a) {
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = 0; i < a.rows; ++i) {
      if (a(i, j) != Scalar(0)) return false;
    }
  }
  return true;
}

template <class Scalar>
void clamp_to_finite(const MatrixRef<Scalar>& a) {
  using Limits = std::numeric_limits<Real<Scalar>>;
  for_entries(a, [&](Index i, Index j) {
    auto* parts = reinterpret_cast<Real<Scalar>*>(&a(i, j));
    for (int k = 0; k < (is_complex<Scalar> ? 2 : 1); ++k)
      parts[k] = std::clamp(parts[k], Limits::lowest(), Limits::max());
  });
}

/// The Frobenius norm. The squares of the entries must neither overflow nor underflow.
template <class Scalar>
Real<Scalar> norm_of(const MatrixRef<Scalar>& a) {
  double sum = 0;
  for_entries(a, [&](Index i, Index j) { sum += squared(a(i, j)); });
  return Real<Scalar>(std::sqrt(sum));
}

template <class Scalar>
void column_norms(const MatrixRef<Scalar>& a, Real<Scalar>* norms) {
  for (Index j = 0; j < a.cols; ++j) norms[j] = norm_of(a.columns(j, 1));
}

/// The norms of the columns whose Gram matrix is g.
template <class Scalar>
void gram_norms(const MatrixRef<Scalar>& g, Real<Scalar>* norms) {
  for (Index j = 0; j < g.cols; ++j) norms[j] = std::sqrt(std::real(g(j, j)));
}

/// Divides column j by norms[j], unless norms[j] is zero.
template <class Scalar>
void divide_columns(const MatrixRef<Scalar>& a, const Real<Scalar>* norms) {
  for_entries(a, [&](Index i, Index j) {
    if (norms[j] > 0) a(i, j) /= norms[j];
  });
}

/// Returns 2^exponent x. An overflow so slight that rounding errors in x could explain it gives the
/// largest finite number instead.
template <class T>
T times_power_of_two(T x, int exponent) {
  constexpr T largest = std::numeric_limits<T>::max();
  const T result = std::ldexp(x, exponent);
  const bool just_over =
      std::isinf(result) && std::abs(std::ldexp(x, exponent - 1)) <= largest / 2 * (1 + 8 * eps<T>);
  return just_over ? std::copysign(largest, x) : result;
}
template <class T>
std::complex<T> times_power_of_two(const std::complex<T>& x, int exponent) {
  return {times_power_of_two(x.real(), exponent), times_power_of_two(x.imag(), exponent)};
}

/// a <- 2^exponent a, rounding only where an entry leaves the normal range.
template <class Scalar>
void scale_by_power_of_two(const MatrixRef<Scalar>& a, int exponent) {
  if (exponent == 0) return;
  const Real<Scalar> scale = std::ldexp(Real<Scalar>(1), exponent);
  const bool exact = std::isnormal(scale);
  for_entries(a, [&](Index i, Index j) {
    const Scalar product = a(i, j) * scale;
    a(i, j) = exact && is_finite_number(product) ? product : times_power_of_two(a(i, j), exponent);
  });
}

/// The largest absolute value of any real or imaginary part.
template <class Scalar>
Real<Scalar> largest_part(const MatrixRef<Scalar>& a) {
  Real<Scalar> largest = 0;
  for_entries(a, [&](Index i, Index j) {
    largest = std::max({largest, std::abs(std::real(a(i, j))), std::abs(std::imag(a(i, j)))});
  });
  return largest;
}

/// The Frobenius norm, without intermediate overflow or underflow. Leaves `a` rescaled.
template <class Scalar>
Real<Scalar> safe_norm_of(const MatrixRef<Scalar>& a) {
  const Real<Scalar> largest = largest_part(a);
  const int shift = largest > 0 && std::isfinite(largest) ? std::ilogb(largest) : 0;
  scale_by_power_of_two(a, -shift);
  return times_power_of_two(norm_of(a), shift);
}

}  // namespace skinnyqr::impl
