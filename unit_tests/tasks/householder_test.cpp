// householder, whose output must match the format and the values of LAPACK's geqrf.
#include "testing/householder_form.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Householder);

TYPED_TEST(Householder, StoresWhatGeqrfStores) {
  using S = TypeParam;
  unsigned seed = 0;
  for (const Index n : {1, 2, 7, 16, 45}) {
    for (const Method method : all_methods) {
      ++seed;
      const auto x = random_matrix<S>(rows_for(method, n, 300 + seed), n, seed);
      const auto form = checked_form(x, method, all_layouts[seed % 4]);
      const auto expected = Reflectors::of(x);
      EXPECT_EQ(form.result.rank, n);
      expect_method(form.result, method);
      EXPECT_LT(distance(convert<Complex16>(form.tau), expected.tau), few * eps<S>);
      auto v = form.a;
      auto expected_v = expected.a;
      for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i <= j; ++i) expected_v(i, j) = v(i, j) = i == j ? 1 : 0;
      }
      EXPECT_LT(column_error(v, expected_v), few);
      EXPECT_LT(column_error(form.a, expected.a), few);
    }
  }
}

TYPED_TEST(Householder, ServesAnyCondition) {
  using S = TypeParam;
  for (const double condition : {1e2, 1e6, 1e12, 1e20, 1e40}) {
    for (const Index m : {13, 500}) checked_form(with_condition<S>(m, 12, condition));
  }
}

TYPED_TEST(Householder, ServesAnyRank) {
  using S = TypeParam;
  auto x = columns_in_order(random_matrix<S>(200, 3), {0, 0, 1, 2, 1, 0});
  x.scale_column(0, 0);
  EXPECT_EQ(checked_form(x).result.rank, 3);
  EXPECT_EQ(checked_form(x, Method::tsqr).result.rank, 3);
  EXPECT_EQ(checked_form(Matrix<S>(50, 4)).result.rank, 0);
  EXPECT_EQ(checked_form(identity<S>(50, 4)).result.rank, 4);
}

TYPED_TEST(Householder, ServesSquareAndWideMatrices) {
  using S = TypeParam;
  for (const Index m : {1, 5, 9, 10})
    EXPECT_EQ(checked_form(random_matrix<S>(m, 9)).result.rank, std::min<Index>(m, 9));
  EXPECT_EQ(checked_form(Matrix<S>(6, 6, 3)).result.rank, 1);
}

TYPED_TEST(Householder, GivesGeqrfsTauForASquareMatrix) {
  using S = TypeParam;
  const auto square = random_matrix<S>(6, 6);
  EXPECT_LT(distance(convert<Complex16>(checked_form(square).tau), Reflectors::of(square).tau),
            few * few * eps<S>);
}

TYPED_TEST(Householder, ServesEmptyMatrices) {
  using S = TypeParam;
  for (const auto& empty : {Matrix<S>(0, 3), Matrix<S>(3, 0)})
    EXPECT_EQ(householder(Space(), Staged<S>(empty).view(), Staged<S>(0, 1).vector()).rank, 0);
}

TYPED_TEST(Householder, SpansTheExponentRange) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  for (const Index m : {4, 100}) {
    for (const double condition : {1.0, 100.0}) {
      auto x = with_condition<S>(m, 4, condition);
      x.scale_column(0, Limits::min() * 1024);
      x.scale_column(2, Limits::max() / 16);
      EXPECT_EQ(checked_form(x).result.rank, 4);
      EXPECT_EQ(checked_form(x, Method::tsqr).result.rank, 4);
    }
  }
}

TEST(HouseholderInDouble, FactorsThePanelsOfABlockedQr) {
  const Index m = 200, n = 48, panel = 16;
  const auto x = with_condition<double>(m, n, 1e10);
  const Staged<double> a(x, Layout::padded), tau(n, 1);
  const Plan<double> plan{Space()};
  for (Index j = 0; j < n; j += panel) {
    const auto below = Kokkos::subview(a.view(), std::pair(j, m), std::pair(j, n));
    const auto columns = [&](Index first, Index last) {
      return Kokkos::subview(below, Kokkos::ALL, std::pair(first, last));
    };
    const auto factors = Kokkos::subview(tau.vector(), std::pair(j, j + panel));
    ASSERT_EQ(householder(plan, columns(0, panel), factors).status, Status::ok);
    if (j + panel == n) break;
    ASSERT_EQ(apply_q(plan, below, factors, columns(panel, n - j), Apply::adjoint).status,
              Status::ok);
  }
  EXPECT_LT(householder_error(x, a.read(), tau.read()), few);
}

TEST(HouseholderInDouble, ANonFiniteResultLeavesXAsItWas) {
  for (const Index m : {2, 50}) {
    auto with_nan = random_matrix<double>(m, 2);
    with_nan(m - 1, 1) = not_a_number<double>;
    for (const auto& bad : {with_nan, Matrix<double>(m, 2, std::numeric_limits<double>::max())}) {
      const Staged<double> x(bad), tau(2, 1);
      EXPECT_EQ(householder(Space(), x.view(), tau.vector()).status, Status::non_finite);
      EXPECT_TRUE(x.unchanged() && tau.unchanged());
    }
  }
}

TEST(HouseholderInDouble, ABreakdownLeavesXAsItWas) {
  const Staged<double> x(Matrix<double>(50, 2, 1)), tau(2, 1);
  EXPECT_EQ(householder(Space(), x.view(), tau.vector(), {Method::cholqr2}).status,
            Status::breakdown);
  EXPECT_TRUE(x.unchanged() && tau.unchanged());
}

TEST(HouseholderInDouble, ATauOfTheWrongLengthIsNamed) {
  const Staged<double> x(Matrix<double>(50, 2, 1)), three(3, 1);
  expect_misuse([&] { return householder(Space(), x.view(), three.vector()); },
                "householder: tau has 3 entries, but must have min(m, n) = 2");
  EXPECT_TRUE(x.unchanged() && three.unchanged());
}

}  // namespace skinnyqr::testing
