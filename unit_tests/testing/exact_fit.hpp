// exact_fit, a reference for minimum-norm and ridge least squares. The matrix is K D, where K is a
// tiny matrix of small whole numbers and D holds column scales. The solution is accurate to long
// double at any matrix rank and with any scales.
//
// The ridge solution is the leading part of the minimum-norm solution of [K D, sqrt(ridge) I] z =
// b. By the Cauchy-Binet formula, that z is the mean of the solutions of all square subsystems,
// weighted by their squared determinants. Each determinant is a whole number times scales, so it
// can be found without cancellation errors.
#pragma once

#include <bitset>

#include "testing/reference.hpp"

namespace skinnyqr::testing {

/// The determinant of a matrix of whole numbers, rounded to the whole number that it must be.
template <class W>
W whole_determinant(Matrix<W> a) {
  W determinant = 1;
  for (Index k = 0; k < a.rows; ++k) {
    Index pivot = k;
    for (Index i = k; i < a.rows; ++i)
      pivot = std::norm(a(i, k)) > std::norm(a(pivot, k)) ? i : pivot;
    if (a(pivot, k) == W(0)) return 0;
    for (Index j = k; j < a.cols; ++j) std::swap(a(k, j), a(pivot, j));
    determinant *= pivot == k ? a(k, k) : -a(k, k);
    for (Index i = k + 1; i < a.rows; ++i) {
      const W multiple = a(i, k) / a(k, k);
      for (Index j = k + 1; j < a.cols; ++j) a(i, j) -= multiple * a(k, j);
    }
  }
  W whole = std::round(std::real(determinant));
  if constexpr (is_complex<W>) whole.imag(std::round(determinant.imag()));
  return whole;
}

template <class W>
struct ExactFit {
  Matrix<W> x;
  /// How large each entry of x would be for a typical b of size 1.
  Matrix<long double> typical;
  int rank;
};

/// `scales` is the diagonal of D, and b has one column. The cost is exponential in the size of K.
template <class W>
ExactFit<W> exact_fit(const Matrix<W>& k, const std::vector<long double>& scales,
                      const Matrix<W>& b, long double ridge) {
  const Index m = k.rows, n = k.cols;
  const auto wide = side_by_side(k, identity<W>(m, m));
  ExactFit<W> fit{{n, 1}, {n, 1}, 0};
  long double total = 0;
  for (unsigned set = 0; set < 1U << unsigned(n + m); ++set) {
    const std::bitset<32> members(set);
    if (Index(members.count()) != m) continue;
    Matrix<W> square(m, 0);
    long double weight = 1;
    int own = 0;
    for (Index j = 0; j < n + m; ++j) {
      if (!members[j]) continue;
      square = side_by_side(square, wide.block(0, j, m, 1));
      weight *= j < n ? scales[j] * scales[j] : ridge > 0 ? ridge : 1;
      own += j < n ? 1 : 0;
    }
    const W determinant = whole_determinant(square);
    if (determinant == W(0)) continue;
    // As the ridge vanishes, only the subsystems with the most columns of K count.
    if (ridge == 0 && own < fit.rank) continue;
    if (ridge == 0 && own > fit.rank) {
      fit = {{n, 1}, {n, 1}, own};
      total = 0;
    }
    fit.rank = std::max(fit.rank, own);
    weight *= std::norm(determinant);
    total += weight;
    for (Index j = 0, place = 0; j < n; ++j) {
      if (!members[j]) continue;
      auto replaced = square;
      for (Index i = 0; i < m; ++i) replaced(i, place) = b(i, 0);
      fit.x(j, 0) += weight / scales[j] * (whole_determinant(replaced) / determinant);
      fit.typical(j, 0) += weight / scales[j];
      ++place;
    }
  }
  fit.x.scale_column(0, 1 / total);
  fit.typical.scale_column(0, 1 / total);
  return fit;
}

}  // namespace skinnyqr::testing
