#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
class Factor : public ::testing::Test {};
TYPED_TEST_SUITE(Factor, Scalars, );

TYPED_TEST(Factor, MatchesLapackAtEveryWidth) {
  for (int n = 1; n <= 64; ++n) {
    const auto x = random_matrix<TypeParam>(700 + 3 * n, n, n);
    const auto expected = lapack_factor(x);
    for (const Method method : {Method::tsqr, n % 2 == 0 ? Method::cholqr2 : Method::svqb2}) {
      const auto found = expect_good_factor(x, {method}, all_layouts[n / 2 % 4]);
      EXPECT_EQ(found.result.rank, n);
      EXPECT_LT(distance(expected, found.r), few * eps<TypeParam> * std::abs(expected(0, 0))) << n;
    }
  }
}

TYPED_TEST(Factor, TakesAnyShapeInAnyLayout) {
  std::mt19937 engine(7);
  for (const Layout layout : all_layouts) {
    for (const Index m : {0, 1, 2, 5, 47, 48, 49, 1000, 30011}) {
      const Index n = 1 + Index(engine() % 20);
      EXPECT_EQ(expect_good_factor(random_matrix<TypeParam>(m, n), {}, layout).result.rank,
                std::min(m, n));
    }
  }
  EXPECT_EQ(factor_of(Matrix<TypeParam>(5, 0)).result.rank, 0);
}

// Whole column-major tiles are read by the sweeps themselves, in blocks of every size.
TYPED_TEST(Factor, TakesWholeTilesAtEveryBlockSize) {
  for (int n = 1; n <= 12; ++n) {
    for (const Method method : {Method::tsqr, Method::cholqr2}) {
      expect_good_factor(random_matrix<TypeParam>(1000, n, n), {method, -1, 0, {0, 0, 12}});
    }
  }
}

TYPED_TEST(Factor, TakesWideMatrices) {
  for (const Method method : all_methods)
    expect_good_factor(random_matrix<TypeParam>(400, 97), {method});
  if (!is_complex<TypeParam>) expect_good_factor(random_matrix<TypeParam>(600, max_columns));
}

TYPED_TEST(Factor, TakesColumnsFromAllOfTheExponentRange) {
  using Limits = std::numeric_limits<Real<TypeParam>>;
  const int top = Limits::max_exponent - 8;
  const int bottom = Limits::min_exponent + 8;
  for (const auto& exponents : std::vector<std::vector<int>>{
           {top, top}, {bottom, bottom}, {bottom, 0, top, bottom / 2, top / 2}, {0, bottom / 2}}) {
    auto x = random_matrix<TypeParam>(3000, Index(exponents.size()));
    for (Index j = 0; j < x.cols; ++j)
      x.scale_column(j, std::ldexp(Real<TypeParam>(1), exponents[j]));
    for (const Method method : all_methods)
      EXPECT_EQ(expect_good_factor(x, {method}).result.rank, x.cols);
  }
}

// The first pass may take subnormal entries and products as zero.
TYPED_TEST(Factor, LosesNothingToSubnormalEntriesOrProducts) {
  using S = TypeParam;
  constexpr Real<S> least = std::numeric_limits<Real<S>>::min();
  for (const Real<S> scale : {least / 2, std::sqrt(least) / 64, std::sqrt(least) * 8}) {
    for (const Index scaled : {1, 5}) {
      auto x = random_matrix<S>(10000, 5);
      for (Index j = 0; j < scaled; ++j) x.scale_column(4 - j, scale);
      for (const Method method : all_methods)
        EXPECT_EQ(expect_good_factor(x, {method}).result.rank, 5) << scale;
    }
  }
}

TYPED_TEST(Factor, TakesZeroSparseAndDependentColumns) {
  EXPECT_EQ(expect_good_factor(Matrix<TypeParam>(900, 5)).result.rank, 0);
  auto x = random_matrix<TypeParam>(40000, 7);
  for (Index i = 0; i < x.rows; ++i) {
    x(i, 0) = i == 39000 ? 3 : 0;
    x(i, 2) = 0;
    x(i, 3) = i < 2 ? x(i, 3) : 0;
    x(i, 6) = x(i, 1) * Real<TypeParam>(2);
  }
  for (const Method method : {Method::automatic, Method::tsqr})
    EXPECT_EQ(expect_good_factor(x, {method}).result.rank, 5);
}

TYPED_TEST(Factor, ReportsNonFiniteInput) {
  for (const auto bad :
       {not_a_number<TypeParam>, std::numeric_limits<Real<TypeParam>>::infinity()}) {
    for (const Index m : {4, 20000}) {
      for (const Index row : {Index(0), m - 1}) {
        for (const Method method : all_methods) {
          Matrix<TypeParam> x(m, 3, 1);
          x(row, Index(method) % 3) = bad;
          EXPECT_EQ(factor_of(x, {method}).result.status, Status::non_finite);
        }
      }
    }
  }
}

TYPED_TEST(Factor, ReportsAResultThatOverflows) {
  const Matrix<TypeParam> x(9, 1, std::numeric_limits<Real<TypeParam>>::max() / 2);
  for (const Method method : all_methods)
    EXPECT_EQ(factor_of(x, {method}).result.status, Status::non_finite);
}

TYPED_TEST(Factor, ReachesTheLargestFiniteNumber) {
  using S = TypeParam;
  constexpr Real<S> largest = std::numeric_limits<Real<S>>::max();
  for (const Method method : all_methods) {
    SCOPED_TRACE(to_string(method));
    EXPECT_EQ(factor_of(Matrix<S>(1, 1, largest), {method}).r(0, 0), S(largest));
    expect_good_factor(Matrix<S>(4, 1, -largest / 2), {method});
    const auto triangle = Matrix<S>::by_rows({{largest, -largest}, {0, largest}});
    expect_good_factor(triangle, {method});
    const Staged<S> q(triangle), r(2, 2);
    ASSERT_EQ(orthonormalize(Space(), q.view(), r.view(), {method}).rank, 2);
    EXPECT_LT(residual_error(triangle, q.read(), r.read()), few);
  }
}

TYPED_TEST(Factor, GivesTheSameAnswerWithOtherTiles) {
  for (const int depth : {1, 7, 20})
    expect_good_factor(random_matrix<TypeParam>(5000, 11), {Method::tsqr, -1, 0, {0, 0, depth}});
}

TEST(FactorCases, SignsDoNotDependOnTheMethod) {
  Matrix<double> x(100, 2);
  x.for_each([&](Index i, Index j) { x(i, j) = a4()(i % 4, j) / 5; });
  for (const Method method : all_methods)
    EXPECT_LT(distance(factor_of(x, {method}, Layout::padded).r, r4()), 1e-14);
}

TEST(FactorCases, NormsNeitherOverflowNorUnderflow) {
  for (const double scale : {0x1p600, 0x1p-600}) {
    auto x = a4();
    auto expected = r4();
    for (const int j : {0, 1}) {
      x.scale_column(j, scale);
      expected.scale_column(j, scale);
    }
    EXPECT_LT(distance(factor_of(x).r, expected), 1e-14 * scale);
  }
  for (const double scale : {0x1p1021, 0x1p-1074}) {
    EXPECT_DOUBLE_EQ(factor_of(Matrix<double>::by_rows({{3 * scale}, {4 * scale}})).r(0, 0) / scale,
                     5);
  }
}

TEST(FactorCases, NoMethodSwallowsABreakdown) {
  for (const Method method : all_methods) {
    const auto [result, r] =
        factor_of(Matrix<double>::by_rows({{1, 1}, {1e-9, 0}, {0, 1e-9}}), {method});
    const bool gram =
        method == Method::cholqr2 || method == Method::svqb2 || method == Method::shifted_cholqr3;
    if (gram && (result.status == Status::breakdown || result.rank == 1)) continue;
    EXPECT_NEAR(r(1, 1), 1.41421356e-9, 1e-15) << to_string(method);
  }
}

TEST(FactorCases, TakesOrdinaryViewsAndABlockOfR) {
  Kokkos::View<double**, Kokkos::LayoutLeft> left("left", 7, 4);
  Kokkos::View<double**, Kokkos::LayoutRight> right("right", 4, 2);
  const auto host_left = Kokkos::create_mirror_view(left);
  const auto host_right = Kokkos::create_mirror_view(right);
  std::fill_n(host_left.data(), 28, not_a_number<double>);
  a4().for_each([&](Index i, Index j) { host_left(i + 1, j + 1) = host_right(i, j) = a4()(i, j); });
  Kokkos::deep_copy(left, host_left);
  Kokkos::deep_copy(right, host_right);

  const auto check = [](const auto& x) {
    Matrix<double> array(5, 5, -7);
    const Kokkos::View<double**, Kokkos::LayoutLeft, Kokkos::HostSpace> all(array.entries.data(), 5,
                                                                            5);
    ASSERT_EQ(factor(Space(), x, Kokkos::subview(all, std::pair(1, 3), std::pair(2, 4))).status,
              Status::ok);
    EXPECT_LT(distance(array.block(1, 2, 2, 2), r4()), 1e-14);
    EXPECT_EQ(std::count(array.entries.begin(), array.entries.end(), -7), 21);
  };
  check(Kokkos::subview(left, std::pair(1, 5), std::pair(1, 3)));
  check(decltype(right)::const_type(right));
}

}  // namespace skinnyqr::testing
