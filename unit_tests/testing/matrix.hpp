// Matrix, the plain column-major host matrix in which tests keep their data, and reproducible test
// matrices: random, of whole numbers, or with a chosen condition number.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <initializer_list>
#include <limits>
#include <random>
#include <skinnyqr/impl/matrix_ref.hpp>
#include <vector>

namespace skinnyqr::testing {

using impl::Index;
using impl::is_complex;
using impl::Real;

template <class S>
inline constexpr double eps = std::numeric_limits<Real<S>>::epsilon();
template <class S>
inline constexpr Real<S> not_a_number = std::numeric_limits<Real<S>>::quiet_NaN();

template <class S>
struct Matrix {
  Index rows = 0;
  Index cols = 0;
  std::vector<S> entries;

  Matrix(Index m, Index n, S value = 0) : rows(m), cols(n), entries(m * n, value) {}
  static Matrix by_rows(std::initializer_list<std::initializer_list<S>> list) {
    Matrix a(Index(list.size()), Index(list.begin()->size()));
    a.for_each([&](Index i, Index j) { a(i, j) = list.begin()[i].begin()[j]; });
    return a;
  }

  S& operator()(Index i, Index j) { return entries[i + j * rows]; }
  const S& operator()(Index i, Index j) const { return entries[i + j * rows]; }

  template <class Body>
  void for_each(const Body& body) const {
    for (Index j = 0; j < cols; ++j) {
      for (Index i = 0; i < rows; ++i) body(i, j);
    }
  }
  Matrix block(Index row, Index col, Index m, Index n) const {
    Matrix part(m, n);
    part.for_each([&](Index i, Index j) { part(i, j) = (*this)(row + i, col + j); });
    return part;
  }
  void scale_column(Index j, Real<S> factor) {
    for (Index i = 0; i < rows; ++i) (*this)(i, j) *= factor;
  }
  /// Describes the matrix for the library's internal calls. With on_host = false, the library
  /// treats the entries as device memory, which is how tests pass a matrix to an emulated GPU.
  impl::MatrixRef<S> ref(bool on_host = true) {
    return {entries.data(), rows, cols, 1, rows, on_host};
  }
};

template <class S>
Matrix<S> identity(Index m, Index n) {
  Matrix<S> a(m, n);
  for (Index j = 0; j < std::min(m, n); ++j) a(j, j) = 1;
  return a;
}

template <class S>
Matrix<S> side_by_side(Matrix<S> a, const Matrix<S>& b) {
  a.entries.insert(a.entries.end(), b.entries.begin(), b.entries.end());
  a.cols += b.cols;
  return a;
}

/// Returns the matrix whose column j is column order[j] of a. Columns may repeat or be left out.
template <class S>
Matrix<S> columns_in_order(const Matrix<S>& a, const std::vector<int>& order) {
  Matrix<S> result(a.rows, Index(order.size()));
  result.for_each([&](Index i, Index j) { result(i, j) = a(i, order[j]); });
  return result;
}

/// Returns a matrix whose real and imaginary parts are uniform between -1 and 1.
template <class S>
Matrix<S> random_matrix(Index m, Index n, unsigned seed = 1) {
  std::mt19937_64 engine(seed);
  const auto next = [&] { return Real<S>(double(std::int64_t(engine())) * 0x1p-63); };
  Matrix<S> a(m, n);
  for (S& entry : a.entries) {
    entry = next();
    if constexpr (is_complex<S>) entry.imag(next());
  }
  return a;
}

/// Returns a matrix whose real and imaginary parts are whole numbers from -largest to largest.
template <class S>
Matrix<S> whole_numbers(Index m, Index n, int largest, std::mt19937& engine) {
  const auto next = [&] { return Real<S>(int(engine() % (2 * largest + 1)) - largest); };
  Matrix<S> a(m, n);
  for (S& entry : a.entries) {
    entry = next();
    if constexpr (is_complex<S>) entry.imag(next());
  }
  return a;
}

/// Returns a random power of ten, from 10^-decades to 10^decades.
inline long double power_of_ten(int decades, std::mt19937& engine) {
  return std::pow(10.0L, int(engine() % (2 * decades + 1)) - decades);
}

/// Returns diag(s) times the orthogonal DCT-IV matrix, where s falls geometrically from 1 to 1 /
/// condition. The product mixes all columns, so no column scaling improves its condition.
inline Matrix<double> mixing_matrix(Index n, double condition) {
  const double pi = std::acos(-1.0);
  const auto size = double(n);
  Matrix<double> a(n, n);
  a.for_each([&](Index i, Index j) {
    a(i, j) = std::pow(condition, -double(i) / std::max(size - 1, 1.0)) * std::sqrt(2 / size) *
              std::cos(pi / size * (double(i) + 0.5) * (double(j) + 0.5));
  });
  return a;
}

/// Returns a random matrix times mixing_matrix(). If it is tall, its condition number is close to
/// `condition`, as far as the precision allows.
template <class S>
Matrix<S> with_condition(Index m, Index n, double condition, unsigned seed = 1) {
  const auto random = random_matrix<S>(m, n, seed);
  const auto mixing = mixing_matrix(n, condition);
  Matrix<S> a(m, n);
  mixing.for_each([&](Index k, Index j) {
    for (Index i = 0; i < m; ++i) a(i, j) += random(i, k) * Real<S>(mixing(k, j));
  });
  return a;
}

}  // namespace skinnyqr::testing
