// Wide matrices, whose tiles a CPU keeps in strips: groups of adjacent columns that stay in L1.
// Complex matrices use strips from a smaller width than real ones.
#include "testing/fits.hpp"
#include "testing/orthonormal.hpp"
#include "testing/structured.hpp"

namespace skinnyqr::testing {

/// Returns a width that uses strips with SIMD vectors of any size, plus `more`.
template <class S>
Index wide(Index more = 0) {
  return (is_complex<S> ? 40 : 97) + more;
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(Strips);

// These widths vary the size of the first strip, and how full a row's last SIMD vector is.
TYPED_TEST(Strips, FoldEveryShapeOfTheFirstStripAndTheLastPack) {
  using S = TypeParam;
  for (const Index more : {0, 2, 5, 7, 9, 15, 24, 34}) {
    const Index n = wide<S>(more);
    expect_good_factor(random_matrix<S>(n + 61 + more, n, n), {Method::tsqr}, all_layouts[n % 4]);
  }
}

TYPED_TEST(Strips, TakeFewerRowsThanColumns) {
  using S = TypeParam;
  for (const Index m : {0, 1, 13})
    EXPECT_EQ(expect_good_factor(random_matrix<S>(m, wide<S>())).result.rank, m);
}

// A merge of the teams' triangles skips the leading columns in which its rows are zero.
TYPED_TEST(Strips, MergeTeamsWhoseFirstColumnsAreZeroOrDependent) {
  using S = TypeParam;
  const Index n = wide<S>();
  auto x = random_matrix<S>(33 * n, n);
  x.for_each([&](Index i, Index j) {
    if (j < 19 && i != 700) x(i, j) = 0;
    if (j >= 30 && j < 35) x(i, j) = x(i, j - 10);
  });
  EXPECT_EQ(expect_good_factor(x, {Method::tsqr}).result.rank, n - 18 - 5);
}

TYPED_TEST(Strips, TheGramMethodsAndQAreRightInAnyUnits) {
  using S = TypeParam;
  const Index n = wide<S>(4);
  auto x = with_condition<S>(3 * n, n, by_precision<S>(30.0, 1e5));
  std::mt19937 engine(1);
  for (Index j = 0; j < n; ++j)
    x.scale_column(j, Real<S>(power_of_ten(by_precision<S>(30, 250), engine)));
  for (const Method method : {Method::cholqr2, Method::svqb2}) expect_good_factor(x, {method});
  expect_orthonormal(x);
}

// With AVX-512, a real matrix of up to 128 or 192 columns, depending on the size of L1, is solved
// before it is transposed into strips (SolveByLevels).
TYPED_TEST(Strips, SolveWithEveryShapeOfTheFirstBlockAndTheLastPack) {
  using S = TypeParam;
  for (const Index more : {0, 1, 2, 3, 4, 5, 6, 7, 31, 32, 95, 96}) {
    const Index n = wide<S>(more);
    const auto y = random_matrix<S>(101 + 7 * more, n, n);
    auto r = random_matrix<S>(n, n, 2);
    r.for_each([&](Index i, Index j) {
      r(i, j) = i == j ? S(1 + i % 3) : i < j ? r(i, j) / Real<S>(n) : S(0);
    });
    const Staged<S> x(product(y, r), all_layouts[more % 4]), g(n, n);
    ASSERT_EQ(gram_of_solve(Space(), x.view(), Staged<S>(r).view(), g.view()).status, Status::ok);
    EXPECT_LT(scaled_distance(convert<Wide<S>>(g.read()), inner_products(y, y)), few * eps<S>) << n;
  }
}

TYPED_TEST(Strips, MultiplyByAWiderAndByANarrowerMatrix) {
  using S = TypeParam;
  const Index n = wide<S>(2);
  for (const Index k : {Index(3), n + 20}) {
    const auto x = random_matrix<S>(150, k), b = random_matrix<S>(k, n, 2), y = product(x, b);
    const Staged<S> g(n, n);
    ASSERT_EQ(gram_of_product(Space(), Staged<S>(x).view(), Staged<S>(b).view(), g.view()).status,
              Status::ok);
    EXPECT_LT(scaled_distance(convert<Wide<S>>(g.read()), inner_products(y, y)), few * eps<S>);
  }
}

TYPED_TEST(Strips, StructuredColumnsKeepTheirSingularValues) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(5); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const double width = 0.002 * std::pow(2.0, double(engine() % 16) / 3);
    const auto points = sorted_points(150 + engine() % 150, engine);
    const auto x = side_by_side(basis_matrix<S>(all_bases[seed % 5], points, wide<S>(), width),
                                Matrix<S>(Index(points.size()), 1, 1));
    const auto r = expect_good_factor(x, {}, all_layouts[seed % 4]).r;
    EXPECT_LT(singular_value_error(convert<S>(precise_factor(x)), r), few);
    EXPECT_LT(PreciselyCentred<S>(x).factor_error(factor_of(x, centring()).r), few);
  }
}

TYPED_TEST(Strips, FindNotANumberInAnyColumn) {
  using S = TypeParam;
  const Index n = wide<S>();
  for (const Index j : {Index(0), n / 2, n - 1}) {
    Matrix<S> x(120, n);
    x(110, j) = not_a_number<Real<S>>;
    for (const Method method : {Method::tsqr, Method::cholqr2})
      EXPECT_EQ(factor_of(x, {method}).result.status, Status::non_finite) << j;
  }
}

}  // namespace skinnyqr::testing
