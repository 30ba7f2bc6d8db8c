// precise_svd, a reference SVD for columns of very different sizes. It is one-sided Jacobi in long
// double, whose range holds the square of any double.
#pragma once

#include <numeric>

#include "testing/reference.hpp"

namespace skinnyqr::testing {

template <class W>
struct PreciseSvd {
  std::vector<long double> sigma;
  Matrix<W> u;
};

/// Rotates columns p and q to make them orthogonal. Returns false if they already were.
template <class W>
bool rotate_apart(Matrix<W>& a, Index p, Index q) {
  const auto pair = side_by_side(a.block(0, p, a.rows, 1), a.block(0, q, a.rows, 1));
  const auto g = inner_products(pair, pair);
  const long double overlap = std::abs(g(0, 1));
  if (overlap <= 1e-18L * std::sqrt(std::real(g(0, 0)) * std::real(g(1, 1)))) return false;
  const long double cotangent = std::real(g(1, 1) - g(0, 0)) / (2 * overlap);
  const long double tangent =
      std::copysign(1.0L, cotangent) / (std::abs(cotangent) + std::hypot(1.0L, cotangent));
  const long double cosine = 1 / std::hypot(1.0L, tangent);
  for (Index i = 0; i < a.rows; ++i) {
    a(i, p) = cosine * (pair(i, 0) - tangent / overlap * g(1, 0) * pair(i, 1));
    a(i, q) = cosine * (pair(i, 1) + tangent / overlap * g(0, 1) * pair(i, 0));
  }
  return true;
}

/// Returns the singular values, largest first, and the left vectors. x must have full rank.
template <class S>
PreciseSvd<Wide<S>> precise_svd(const Matrix<S>& x) {
  auto a = convert<Wide<S>>(x);
  bool rotated = true;
  for (int sweep = 0; rotated; ++sweep) {
    check_info("precise_svd", sweep / 100);
    rotated = false;
    for (Index q = 0; q < a.cols; ++q) {
      for (Index p = 0; p < q; ++p) rotated |= rotate_apart(a, p, q);
    }
  }
  std::vector<Index> order(a.cols);
  std::iota(order.begin(), order.end(), 0);
  const auto length = [&](Index j) { return frobenius_norm(a.block(0, j, a.rows, 1)); };
  std::sort(order.begin(), order.end(), [&](Index p, Index q) { return length(p) > length(q); });
  PreciseSvd<Wide<S>> result{{}, {a.rows, 0}};
  for (const Index j : order) {
    result.sigma.push_back(length(j));
    a.scale_column(j, 1 / length(j));
    result.u = side_by_side(result.u, a.block(0, j, a.rows, 1));
  }
  return result;
}

}  // namespace skinnyqr::testing
