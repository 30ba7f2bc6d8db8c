// svd, against LAPACK and against a Jacobi SVD in long double.
#include "testing/precise_svd.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
struct Decomposed {
  Matrix<Real<S>> sigma;
  Matrix<S> v, u;
  Result result;
};

template <class S>
Decomposed<S> svd_of(const Matrix<S>& x, Index vectors, const Options& options = {}) {
  const Staged<S> input(x), v(x.cols, x.cols), u(x.rows, vectors);
  const Staged<Real<S>> sigma(x.cols, 1);
  const Result result = svd(Space(), input.view(), sigma.vector(), v.view(), u.view(), options);
  EXPECT_EQ(result.status, Status::ok);
  EXPECT_LT(orthogonality_error(v.read()), few);
  EXPECT_LT(orthogonality_error(u.read()), few);
  return {sigma.read(), v.read(), u.read(), result};
}

/// The sine of the angle between column j of `found` and of `expected`, whatever their signs.
template <class S, class W>
long double angle_between(const Matrix<S>& found, const Matrix<W>& expected, Index j) {
  const auto a = convert<W>(found.block(0, j, found.rows, 1)),
             b = expected.block(0, j, found.rows, 1);
  return residual_norm(b, inner_products(b, a), a);
}

/// The residual_error of U sigma V^H against X: column by column, in units of eps.
template <class S>
double rebuilding_error(const Matrix<S>& x, const Decomposed<S>& found) {
  auto right = found.v;
  for (Index j = 0; j < x.cols; ++j) right.scale_column(j, found.sigma(j, 0));
  return residual_error(x, found.u, adjoint(right));
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(Svd);

TYPED_TEST(Svd, GivesLapacksValuesWithoutU) {
  using S = TypeParam;
  for (const Index n : {1, 9, 70}) {
    const auto x = with_condition<S>(500, n, 1e12);
    const Staged<S> input(x), v(n, n);
    const Staged<Real<S>> sigma(n, 1);
    ASSERT_EQ(svd(Space(), input.view(), sigma.vector(), v.view()).status, Status::ok);
    const auto expected = lapack_singular_values(x);
    for (int j = 0; j < n; ++j)
      EXPECT_NEAR(sigma.read()(j, 0), expected[j], few * eps<S> * expected[0]);
  }
}

TYPED_TEST(Svd, RebuildsTheMatrix) {
  using S = TypeParam;
  for (const Index n : {1, 9, 70}) {
    const auto x = with_condition<S>(500, n, 1e12);
    const Staged<S> input(x), v(n, n), u(500, n);
    const Staged<Real<S>> sigma(n, 1);
    const auto expected = lapack_singular_values(x);
    ASSERT_EQ(svd(Space(), input.view(), sigma.vector(), v.view(), u.view()).status, Status::ok);
    auto scaled_v = v.read();
    EXPECT_LT(orthogonality_error(scaled_v), few);
    for (int j = 0; j < n; ++j) scaled_v.scale_column(j, sigma.read()(j, 0));
    EXPECT_LT(orthogonality_error(u.read()), few);
    EXPECT_LT(distance(product(u.read(), adjoint(scaled_v)), x), few * eps<S> * expected[0]);
  }
}

TYPED_TEST(Svd, GivesTheSameLeadingVectorWithANarrowU) {
  using S = TypeParam;
  for (const Index n : {1, 9, 70}) {
    const auto x = with_condition<S>(500, n, 1e12);
    const Staged<S> input(x), v(n, n), u(500, n), leading(500, 1);
    const Staged<Real<S>> sigma(n, 1);
    ASSERT_EQ(svd(Space(), input.view(), sigma.vector(), v.view(), u.view()).status, Status::ok);
    ASSERT_EQ(svd(Space(), input.view(), sigma.vector(), v.view(), leading.view()).status,
              Status::ok);
    EXPECT_LT(distance(leading.read(), u.read()), few * eps<S>);
  }
}

TYPED_TEST(Svd, GradedColumnsKeepEveryValueAndVector) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(36); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index n = 1 + engine() % 12;
    const int decades = std::array{1, by_precision<S>(5, 12), by_precision<S>(33, 300)}[seed % 3];
    const Method method = all_methods[seed / 6 % 6];
    auto x = with_condition<S>(rows_for(method, n, 3 * n + 10), n,
                               seed % 2 == 0 ? 1 : by_precision<S>(30, 1000), seed);
    const double condition = lapack_singular_values(x).front() / lapack_singular_values(x).back();
    for (Index j = 0; j < n; ++j) x.scale_column(j, Real<S>(power_of_ten(decades, engine)));
    const auto expected = precise_svd(x);
    for (const Index vectors : {n, n - 1}) {
      const auto found = svd_of(x, vectors, {method});
      expect_method(found.result, method);
      for (Index j = 0; j < n; ++j) {
        EXPECT_LT(std::abs(found.sigma(j, 0) / expected.sigma[j] - 1), few * eps<S> * condition)
            << j;
        long double gap = 1;
        if (j > 0) gap = 1 - expected.sigma[j] / expected.sigma[j - 1];
        if (j + 1 < n) gap = std::min(gap, 1 - expected.sigma[j + 1] / expected.sigma[j]);
        if (j >= vectors) continue;
        EXPECT_LT(angle_between(found.u, expected.u, j), few * eps<S> * condition / gap) << j;
      }
    }
  }
}

TYPED_TEST(Svd, RebuildsEachColumnAtAnyRankAndScale) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(40); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index n = 2 + engine() % 12;
    auto x = with_condition<S>(n + engine() % 50, n, std::pow(10.0, seed % 4 * 5), seed);
    for (Index j = 1; j < n; ++j) {
      const Index kind = engine() % 6, other = engine() % j;
      for (Index i = 0; kind < 3 && i < x.rows; ++i)
        x(i, j) = kind == 0 ? S(0) : kind == 1 ? S(1) : x(i, other);
    }
    for (Index j = 0; j < n; ++j)
      x.scale_column(j, Real<S>(power_of_ten(by_precision<S>(8, 60), engine)));
    EXPECT_LT(rebuilding_error(x, svd_of(x, n)), few);
    svd_of(x, n - 1);
  }
}

TYPED_TEST(Svd, ColumnsInDifferentUnitsGiveTheirOwnVectors) {
  using S = TypeParam;
  auto x = Matrix<S>::by_rows({{1, 1, 1}, {1, -1, 1}, {1, 1, -1}, {1, -1, -1}});
  auto expected = convert<Wide<S>>(x);
  for (Index j = 0; j < 3; ++j) {
    expected.scale_column(j, 0.5);
    x.scale_column(j, std::array<Real<S>, 3>{1e5, 1e-3, 1e-30}[j]);
  }
  for (const Index n : {2, 3})
    EXPECT_LT(angle_between(svd_of(x.block(0, 0, 4, n), 2).u, expected, 1), few * eps<S>);
}

TEST(SvdInDouble, TheSmallestGradedValueIsGejsvs) {
  Matrix<double> x(4, 3);
  for (int t = 1; t <= 4; ++t) {
    x(t - 1, 0) = 1e-10;
    x(t - 1, 1) = 1e-20 * t;
    x(t - 1, 2) = t * t;
  }
  for (const Index vectors : {0, 3})
    EXPECT_NEAR(svd_of(x, vectors).sigma(2, 0), 3.937496e-21, 1e-27);
}

TYPED_TEST(Svd, TakesAZeroMatrix) {
  using S = TypeParam;
  for (const Index vectors : {0, 1, 2})
    EXPECT_EQ(frobenius_norm(svd_of(Matrix<S>(5, 2), vectors).sigma), 0);
}

TYPED_TEST(Svd, TakesTheEdgeOfTheRange) {
  using S = TypeParam;
  constexpr Real<S> largest = std::numeric_limits<Real<S>>::max();
  for (const Index vectors : {0, 1, 2}) {
    const auto edge = svd_of(Matrix<S>::by_rows({{0, largest}, {1, 0}}), vectors).sigma;
    EXPECT_NEAR(edge(0, 0) / largest, 1, 4 * eps<S>);
    EXPECT_NEAR(edge(1, 0), 1, 4 * eps<S>);
  }
}

TYPED_TEST(Svd, ReportsAValueThatOverflowsWithUUnwritten) {
  using S = TypeParam;
  constexpr Real<S> largest = std::numeric_limits<Real<S>>::max();
  const Staged<S> x(Matrix<S>(2, 2, largest * Real<S>(0.6))), v(2, 2), u(2, 2);
  const Staged<Real<S>> sigma(2, 1);
  EXPECT_EQ(svd(Space(), x.view(), sigma.vector(), v.view(), u.view()).status, Status::non_finite);
  EXPECT_TRUE(u.unchanged());
}

}  // namespace skinnyqr::testing
