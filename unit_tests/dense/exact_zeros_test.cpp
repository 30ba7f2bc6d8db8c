// A column of zeros is dependent however small the rank tolerance is.
#include "testing/fits.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(ExactZeros);

TYPED_TEST(ExactZeros, AZeroColumnGetsZeroAtTheLeastTolerance) {
  using S = TypeParam;
  const auto a = Matrix<S>::by_rows({{3, 0, 0}, {0, 0, 2}, {2, 0, 0}, {2, 0, 1}});
  const Options least{Method::automatic, std::numeric_limits<double>::min()};
  for (const Options& options : {least, basic(least)}) {
    const auto found = solve(a, Matrix<S>(4, 1, 1), options);
    EXPECT_EQ(found.result.rank, 2);
    EXPECT_LT(distance(found.x, column_of<S>({29.0 / 81, 0, 37.0 / 81})), few * eps<S>);
  }
}

TYPED_TEST(ExactZeros, NoCallCountsAZeroColumn) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(30); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index n = 2 + engine() % 9, m = n + 3 + engine() % 30;
    auto x = random_matrix<S>(m, n, seed);
    std::vector<int> kept, zero;
    for (int j = 0; j < n; ++j)
      (j == int(seed % n) || engine() % 4 == 0 ? zero : kept).push_back(j);
    for (const int j : zero) x.scale_column(j, 0);
    const int rank = int(kept.size());
    Options options{Method::automatic, seed % 2 == 0 ? 0 : 1e-30};

    const Staged<S> input(x), q(x), reflectors(x), r(n, n), tau(n, 1);
    const Staged<Real<S>> sigma(n, 1);
    std::vector<int> order(n);
    const Kokkos::View<int*, Kokkos::HostSpace> permutation(order.data(), n);
    EXPECT_EQ(svd(Space(), input.view(), sigma.vector(), r.view(), options).rank, rank);
    EXPECT_EQ(householder(Space(), reflectors.view(), tau.vector(), options).rank, rank);
    EXPECT_EQ(factor_pivoted(Space(), input.view(), r.view(), permutation, options).rank, rank);
    EXPECT_EQ(std::vector<int>(order.begin() + rank, order.end()), zero);
    EXPECT_EQ(orthonormalize(Space(), q.view(), r.view(), permutation, options).rank, rank);
    EXPECT_EQ(std::vector<int>(order.begin() + rank, order.end()), zero);

    options.intercept = seed % 3 == 0;
    options.basic_solution = seed % 5 == 0;
    const int first = int(options.intercept);
    const auto b = random_matrix<S>(m, 1, seed + 1000);
    const auto found = regress(x, b, options);
    const PreciseFit<S> expected(columns_in_order(x, kept), b, options.intercept, m);
    ASSERT_EQ(found.fit.rank, rank + first);
    EXPECT_NEAR(found.norms(0, 0) / expected.residual, 1, few * eps<S>);
    for (const int j : zero) EXPECT_EQ(found.x(first + j, 0), S(0));
  }
}

TYPED_TEST(ExactZeros, AnExactlyZeroPivotIsADependence) {
  using S = TypeParam;
  const auto a = Matrix<S>::by_rows({{1, 3, 2}, {0, 0, 1}, {0, 0, 2}});
  const auto found = solve(a, column_of<S>({12, 1, 2}), {Method::automatic, 0});
  EXPECT_EQ(found.result.rank, 2);
  EXPECT_LT(distance(found.x, column_of<S>({1, 3, 1})), few * eps<S>);
}

}  // namespace skinnyqr::testing
