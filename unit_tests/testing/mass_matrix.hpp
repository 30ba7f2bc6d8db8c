// A tridiagonal mass matrix M, and an InnerProduct that applies such an operator on the host.
#pragma once

#include "testing/support.hpp"

namespace skinnyqr::testing {

/// Returns M x. M's diagonal grows down the rows, and its condition number is about 100.
template <class S>
Matrix<S> mass_times(const Matrix<S>& x) {
  Matrix<S> y(x.rows, x.cols);
  y.for_each([&](Index i, Index j) {
    const Index diagonal = 3 + 100 * i / x.rows;
    y(i, j) = Real<S>(diagonal) * x(i, j);
    if (i > 0) y(i, j) += x(i - 1, j);
    if (i + 1 < x.rows) y(i, j) += x(i + 1, j);
  });
  return y;
}

/// Returns the InnerProduct for a call on x. Its operator writes times(x) to `image`, and checks
/// that the library passes it those two matrices.
template <class S, class Times>
auto inner_product_on(const Staged<S>& x, const Staged<S>& image, const Times& times) {
  const auto apply = [&x, &image, times](const auto& given, const auto& to) {
    EXPECT_EQ(given.data(), x.view().data());
    EXPECT_EQ(to.data(), image.view().data());
    image.write(times(x.read()));
  };
  return InnerProduct{apply, image.view()};
}

}  // namespace skinnyqr::testing
