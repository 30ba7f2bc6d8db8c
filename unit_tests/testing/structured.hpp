// Test matrices like those of applications: basis functions evaluated at sorted points. Unlike in a
// random matrix, one column's entries can span the exponent range, and neighbouring rows are nearly
// equal. Also offers a reference R and least-squares solution in long double.
#pragma once

#include <array>

#include "testing/reference.hpp"

namespace skinnyqr::testing {

enum class Basis { polynomial, gaussian, exponential, logistic, indicator };
inline constexpr std::array all_bases{Basis::polynomial, Basis::gaussian, Basis::exponential,
                                      Basis::logistic, Basis::indicator};

inline std::vector<double> evenly_spaced(Index m) {
  std::vector<double> t(m);
  for (Index i = 0; i < m; ++i) t[i] = double(i) / double(m - 1);
  return t;
}

/// Returns m points in [0, 1]. They are ascending or descending, and evenly or randomly spaced, as
/// `engine` decides.
inline std::vector<double> sorted_points(Index m, std::mt19937& engine) {
  auto t = evenly_spaced(m);
  if (engine() % 2 == 0) {
    for (double& point : t) point = double(engine()) * 0x1p-32;
    std::sort(t.begin(), t.end());
  }
  if (engine() % 2 == 0) std::reverse(t.begin(), t.end());
  return t;
}

/// Evaluates n functions at the points t. The polynomials start with the highest power. The
/// Gaussians and logistic steps have evenly spaced centres, and are about `width` wide. Exponential
/// j decays at the rate j / width, and the indicators are those of n equal intervals. Each complex
/// column is multiplied by a phase.
template <class S>
Matrix<S> basis_matrix(Basis basis, const std::vector<double>& t, Index n, double width) {
  Matrix<S> a(Index(t.size()), n);
  a.for_each([&](Index i, Index j) {
    const double z = (t[i] - double(j) / double(std::max<Index>(n - 1, 1))) / width;
    const double value = basis == Basis::polynomial    ? std::pow(t[i], double(n - 1 - j))
                         : basis == Basis::gaussian    ? std::exp(-z * z / 2)
                         : basis == Basis::exponential ? std::exp(-t[i] * double(j) / width)
                         : basis == Basis::logistic    ? 1 / (1 + std::exp(-z))
                                                       : double(Index(t[i] * double(n)) == j);
    a(i, j) = Real<S>(value);
    if constexpr (is_complex<S>) a(i, j) *= std::polar(Real<S>(1), Real<S>(j));
  });
  return a;
}

/// The triangular factor, by modified Gram-Schmidt in long double.
template <class S>
Matrix<Wide<S>> precise_factor(const Matrix<S>& x) {
  auto q = convert<Wide<S>>(x);
  Matrix<Wide<S>> r(x.cols, x.cols);
  for (Index k = 0; k < x.cols; ++k) {
    const auto dots = inner_products(q.block(0, k, x.rows, 1), q.block(0, k, x.rows, x.cols - k));
    const long double square = std::real(dots(0, 0));
    for (Index j = k; square > 0 && j < x.cols; ++j) {
      r(k, j) = dots(0, j - k) / std::sqrt(square);
      const Wide<S> multiple = dots(0, j - k) / square;
      for (Index i = 0; j > k && i < x.rows; ++i) q(i, j) -= multiple * q(i, k);
    }
  }
  return r;
}

/// The least-squares solution for an A of full rank, from the precise_factor of [A b].
template <class S>
Matrix<Wide<S>> precise_solution(const Matrix<S>& a, const Matrix<S>& b) {
  const auto r = precise_factor(side_by_side(a, b));
  auto x = r.block(0, a.cols, a.cols, 1);
  for (Index j = a.cols - 1; j >= 0; --j) {
    x(j, 0) /= r(j, j);
    for (Index i = 0; i < j; ++i) x(i, 0) -= r(i, j) * x(j, 0);
  }
  return x;
}

}  // namespace skinnyqr::testing
