// factor at every width, in every layout, and on non-finite input.
#include "testing/support.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Factor);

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
}

TYPED_TEST(Factor, HasRankZeroWithoutColumns) {
  EXPECT_EQ(factor_of(Matrix<TypeParam>(5, 0)).result.rank, 0);
}

TYPED_TEST(Factor, TakesMoreThan64ColumnsByEveryMethod) {
  for (const Method method : all_methods) {
    const auto x = random_matrix<TypeParam>(rows_for(method, 97, 400), 97);
    expect_method(expect_good_factor(x, {method}).result, method);
  }
}

TEST(FactorInReals, TakesTheMostColumnsThatItAllows) {
  expect_good_factor(random_matrix<float>(600, max_columns));
  expect_good_factor(random_matrix<double>(600, max_columns));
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

TEST(FactorInDouble, TakesOrdinaryViewsAndABlockOfR) {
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
