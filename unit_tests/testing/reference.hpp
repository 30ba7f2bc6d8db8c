// Reference results and error measures that are independent of the library. They use long double
// arithmetic or LAPACK. The functions named *_error return multiples of eps, which tests usually
// compare with `few` (support.hpp).
#pragma once

#include "testing/lapack.hpp"
#include "testing/matrix.hpp"

namespace skinnyqr::testing {

/// Wide<S> is long double, real or complex as S is. This avoids std::conditional_t, because nvcc 12
/// copies that spelling into later templates, where GCC rejects it.
template <class S>
struct Widened {
  using type = long double;
};
template <class S>
struct Widened<std::complex<S>> {
  using type = std::complex<long double>;
};
template <class S>
using Wide = typename Widened<S>::type;

template <class To, class From>
Matrix<To> convert(const Matrix<From>& a) {
  Matrix<To> result(a.rows, a.cols);
  a.for_each([&](Index i, Index j) { result(i, j) = To(a(i, j)); });
  return result;
}

template <class S>
Matrix<S> adjoint(const Matrix<S>& a) {
  Matrix<S> result(a.cols, a.rows);
  a.for_each([&](Index i, Index j) {
    result(j, i) = a(i, j);
    if constexpr (is_complex<S>) result(j, i) = std::conj(a(i, j));
  });
  return result;
}

/// Returns a^H b in long double.
template <class S>
Matrix<Wide<S>> inner_products(const Matrix<S>& a, const Matrix<S>& b) {
  Matrix<Wide<S>> c(a.cols, b.cols);
  c.for_each([&](Index i, Index j) {
    long double re = 0;
    long double im = 0;
    for (Index k = 0; k < a.rows; ++k) {
      const Wide<S> x = a(k, i);
      const Wide<S> y = b(k, j);
      re += std::real(x) * std::real(y);
      if constexpr (is_complex<S>) {
        re += x.imag() * y.imag();
        im += x.real() * y.imag() - x.imag() * y.real();
      }
    }
    c(i, j) = re;
    if constexpr (is_complex<S>) c(i, j).imag(im);
  });
  return c;
}

template <class S>
Matrix<S> product(const Matrix<S>& a, const Matrix<S>& b) {
  return convert<S>(inner_products(adjoint(a), b));
}

template <class S>
long double frobenius_norm(const Matrix<S>& a) {
  long double sum = 0;
  for (const S& entry : a.entries) sum += std::norm(Wide<S>(entry));
  return std::sqrt(sum);
}

/// Returns the 2-norm of A x - b, for the first columns of x and b.
template <class S, class X>
long double residual_norm(const Matrix<S>& a, const Matrix<X>& x, const Matrix<S>& b) {
  auto residual = convert<Wide<S>>(b);
  a.for_each([&](Index i, Index j) { residual(i, 0) -= Wide<S>(a(i, j)) * Wide<S>(x(j, 0)); });
  return frobenius_norm(residual);
}

/// Raises `worst` to `error`. NaN counts as infinity, so that it cannot pass a test.
inline void keep_worst(double& worst, long double error) {
  worst =
      std::isnan(error) ? std::numeric_limits<double>::infinity() : std::max(worst, double(error));
}

/// The largest absolute difference between corresponding entries.
template <class A, class B>
double distance(const Matrix<A>& a, const Matrix<B>& b) {
  double worst = 0;
  a.for_each(
      [&](Index i, Index j) { keep_worst(worst, std::abs(Wide<A>(a(i, j)) - Wide<A>(b(i, j)))); });
  return worst;
}

/// The largest |a(i, j) - gram(i, j)| / sqrt(gram(i, i) gram(j, j)). For gram = X^H X, the divisor
/// is the product of the norms of X's columns i and j.
template <class W>
double scaled_distance(const Matrix<W>& a, const Matrix<W>& gram) {
  double worst = 0;
  gram.for_each([&](Index i, Index j) {
    const long double error = std::abs(a(i, j) - gram(i, j));
    if (error != 0)
      keep_worst(worst, error / std::sqrt(std::real(gram(i, i)) * std::real(gram(j, j))));
  });
  return worst;
}

/// The scaled_distance between R^H R and X^H X, in units of eps.
template <class S>
double factor_error(const Matrix<S>& x, const Matrix<S>& r) {
  return scaled_distance(inner_products(r, r), inner_products(x, x)) / eps<S>;
}

/// The largest entry of Q^H Q - I, in units of eps.
template <class S>
double orthogonality_error(const Matrix<S>& q) {
  return distance(inner_products(q, q), identity<S>(q.cols, q.cols)) / eps<S>;
}

/// The largest norm of a column of X - Q R, relative to that column of X, in units of eps.
template <class S>
double residual_error(const Matrix<S>& x, const Matrix<S>& q, const Matrix<S>& r) {
  const auto rebuilt = inner_products(adjoint(q), r);
  double worst = 0;
  for (Index j = 0; j < x.cols; ++j) {
    long double error = 0;
    long double norm = 0;
    for (Index i = 0; i < x.rows; ++i) {
      error += std::norm(rebuilt(i, j) - Wide<S>(x(i, j)));
      norm += std::norm(Wide<S>(x(i, j)));
    }
    if (error != 0) keep_worst(worst, std::sqrt(error / norm));
  }
  return worst / eps<S>;
}

/// The largest norm of a column of found - expected, relative to that column of `expected`, in
/// units of S's eps.
template <class S, class T>
double column_error(const Matrix<S>& found, const Matrix<T>& expected) {
  double worst = 0;
  for (Index j = 0; j < found.cols; ++j) {
    auto error = convert<Wide<T>>(expected.block(0, j, found.rows, 1));
    const long double norm = frobenius_norm(error);
    for (Index i = 0; i < found.rows; ++i) error(i, 0) -= Wide<S>(found(i, j));
    if (frobenius_norm(error) != 0) keep_worst(worst, frobenius_norm(error) / norm);
  }
  return worst / eps<S>;
}

/// Whether r is upper triangular with a real, non-negative diagonal.
template <class S>
bool is_canonical_triangle(const Matrix<S>& r) {
  bool holds = true;
  r.for_each([&](Index i, Index j) {
    if (i > j) holds &= r(i, j) == S(0);
    if (i == j) holds &= std::imag(r(i, j)) == 0 && std::real(r(i, j)) >= 0;
  });
  return holds;
}

/// Returns R with a non-negative diagonal, by LAPACK in complex double. Needs m >= n.
template <class S>
Matrix<Complex16> lapack_factor(const Matrix<S>& x) {
  auto a = convert<Complex16>(x);
  const int m = int(a.rows), n = int(a.cols), size = 64 * n;
  std::vector<Complex16> tau(n), work(size);
  int info = 0;
  zgeqrf_(&m, &n, a.entries.data(), &m, tau.data(), work.data(), &size, &info);
  check_info("zgeqrf", info);
  Matrix<Complex16> r(n, n);
  r.for_each([&](Index i, Index j) {
    if (i <= j) r(i, j) = a(i, i).real() < 0 ? -a(i, j) : a(i, j);
  });
  return r;
}

template <class S>
std::vector<double> lapack_singular_values(const Matrix<S>& x) {
  auto a = convert<Complex16>(x);
  const int m = int(a.rows), n = int(a.cols), size = 64 * n + m;
  a.entries.resize(a.entries.size() + m);  // OpenBLAS's zgemv reads one column past the end
  std::vector<double> sigma(n), real_work(5 * a.cols);
  std::vector<Complex16> work(size);
  int info = 0;
  zgesvd_("N", "N", &m, &n, a.entries.data(), &m, sigma.data(), nullptr, &m, nullptr, &n,
          work.data(), &size, real_work.data(), &info, 1, 1);
  check_info("zgesvd", info);
  return sigma;
}

/// The largest difference between the singular values of r and of x, in units of eps times x's
/// largest singular value.
template <class S>
double singular_value_error(const Matrix<S>& x, const Matrix<S>& r) {
  const auto expected = lapack_singular_values(x);
  const auto found = lapack_singular_values(r);
  double worst = 0;
  for (Index j = 0; j < x.cols; ++j)
    keep_worst(worst, std::abs(found[j] - expected[j]) / expected[0]);
  return worst / eps<S>;
}

}  // namespace skinnyqr::testing
