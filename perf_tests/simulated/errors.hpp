// Functions that make a public call on a copy of a matrix in the execution space. Each returns the
// error against LAPACK or long double, in units of the machine epsilon.
#pragma once

#include <stdexcept>

#include "marks.hpp"
#include "testing/reference.hpp"
#include "testing/staged.hpp"

namespace skinnyqr::simulated {

using namespace testing;

inline constexpr double few = 32;
inline constexpr double failed = std::numeric_limits<double>::infinity();

/// Calls body(Scalar{}) for the scalar type of that name.
template <class Body>
void with_scalar(const std::string& name, const Body& body) {
  if (name == "float") return body(float{});
  if (name == "double") return body(double{});
  if (name == "complex-float") return body(std::complex<float>{});
  if (name == "complex-double") return body(std::complex<double>{});
  throw std::invalid_argument("no scalar type is named " + name);
}

template <class S>
auto on_host(Matrix<S>& a) {
  using Value = typename Staged<S>::Value;
  return Kokkos::View<Value**, Kokkos::LayoutLeft, Kokkos::HostSpace>(
      reinterpret_cast<Value*>(a.entries.data()), a.rows, a.cols);
}

template <class S>
auto vector_on_host(Matrix<S>& a) {
  return Kokkos::subview(on_host(a), Kokkos::ALL, 0);
}

/// Runs call() as one marked call, and returns whether its status is ok.
template <class Call>
bool succeeds(const Call& call) {
  Result result;
  marked_call([&] { result = call(); });
  return result.status == Status::ok;
}

/// Compares R^H R with the same product of LAPACK's factor. Unlike the error in R itself, this does
/// not grow with the condition number.
template <class S>
double distance_from_lapack(const Matrix<S>& x, const Matrix<S>& r) {
  const auto expected = lapack_factor(x), found = convert<Complex16>(r);
  if (!is_canonical_triangle(r)) return failed;
  return scaled_distance(inner_products(found, found), inner_products(expected, expected)) / eps<S>;
}

template <class S>
double error_of_factor(const Matrix<S>& x, Layout layout, const Options& options) {
  const Staged<S> input(x, layout);
  Matrix<S> r(x.cols, x.cols);
  if (!succeeds([&] { return factor(Space(), input.view(), on_host(r), options); })) return failed;
  return distance_from_lapack(x, r);
}

enum class Transform { none, solve, product };

/// A well-conditioned upper triangular matrix, or with `full` a dense one.
template <class S>
Matrix<S> small_operand(Index n, bool full) {
  auto a = random_matrix<S>(n, n, 7);
  a.for_each([&](Index i, Index j) {
    a(i, j) = i == j ? S(2 + Real<S>(j % 3)) : i < j || full ? a(i, j) / Real<S>(n) : S(0);
  });
  return a;
}

template <class S, class View>
Result call_gram(Transform transform, const View& x, Matrix<S>& a, Matrix<S>& g) {
  if (transform == Transform::solve) return gram_of_solve(Space(), x, on_host(a), on_host(g));
  if (transform == Transform::product) return gram_of_product(Space(), x, on_host(a), on_host(g));
  return gram(Space(), x, on_host(g));
}

template <class S>
double error_of_gram(const Matrix<S>& x, Layout layout, Transform transform) {
  const Staged<S> input(x, layout);
  Matrix<S> a = small_operand<S>(x.cols, transform == Transform::product), g(x.cols, x.cols);
  if (!succeeds([&] { return call_gram(transform, input.view(), a, g); })) return failed;
  auto y = convert<Wide<S>>(transform == Transform::product ? product(x, a) : x);
  if (transform == Transform::solve) {
    y.for_each([&](Index i, Index j) {
      for (Index k = 0; k < j; ++k) y(i, j) -= y(i, k) * Wide<S>(a(k, j));
      y(i, j) /= Wide<S>(a(j, j));
    });
  }
  return scaled_distance(convert<Wide<S>>(g), inner_products(y, y)) / eps<S>;
}

/// Fits the last column by the others. The reference is LAPACK's factor of all the columns: its
/// last column holds R x and the norm of the residual.
template <class S>
double error_of_fit(Matrix<S> ab, Layout layout, bool weighted) {
  const Index m = ab.rows, n = ab.cols - 1;
  const Staged<S> a(ab.block(0, 0, m, n), layout), b(ab.block(0, n, m, 1));
  Matrix<Real<S>> weights(m, 1, 1), norm(1, 1);
  for (Index i = 0; weighted && i < m; ++i) weights(i, 0) = Real<S>(i % 3 * (i % 3));
  const Staged<Real<S>> w(weights);
  Matrix<S> x(n, 1);
  const auto fit = [&](const auto& row_weights) {
    return least_squares(Space(), a.view(), b.view(), on_host(x), vector_on_host(norm),
                         {Method::tsqr}, row_weights);
  };
  if (!succeeds([&] { return weighted ? fit(w.vector()) : fit(None{}); })) return failed;
  ab.for_each([&](Index i, Index j) { ab(i, j) *= std::sqrt(weights(i, 0)); });
  const auto r = lapack_factor(ab);
  const auto error = residual_norm(r.block(0, 0, n, n), x, r.block(0, n, n, 1)) +
                     std::abs(r(n, n).real() - norm(0, 0));
  return double(error / frobenius_norm(r.block(0, n, n + 1, 1))) / eps<S>;
}

}  // namespace skinnyqr::simulated
