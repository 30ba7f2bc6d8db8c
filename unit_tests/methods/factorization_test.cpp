// What all methods have in common.
#include "testing/support.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Methods);

TYPED_TEST(Methods, AreRightOrSaySoAtEveryCondition) {
  const bool single = sizeof(Real<TypeParam>) == sizeof(float);
  for (const Index n : {3, 24}) {
    for (int digits = 0; digits <= 16; ++digits) {
      auto x = with_condition<TypeParam>(2000, n, std::pow(10.0, digits), digits);
      for (const Method method : all_methods) {
        SCOPED_TRACE(::testing::Message()
                     << to_string(method) << ", n " << n << ", condition 1e" << digits);
        const int range = method == Method::shifted_cholqr3                      ? (single ? 3 : 10)
                          : method == Method::cholqr2 || method == Method::svqb2 ? (single ? 2 : 6)
                                                                                 : 16;
        const auto [result, r] = factor_of(x, {method});
        if (digits > range && result.status == Status::breakdown) continue;
        ASSERT_EQ(result.status, Status::ok);
        if (method != Method::sampled_cholqr || digits <= (single ? 3 : 12))
          expect_method(result, method);
        EXPECT_LT(factor_error(x, r), few);
        if (result.rank == n || digits <= range) {
          EXPECT_LT(singular_value_error(x, r), few);
        }
      }
    }
  }
}

TEST(MethodsInDouble, KeepTheirRangeUnderColumnScales) {
  auto x = with_condition<double>(rows_for(Method::sampled_cholqr, 64, 0), 64, 1e6);
  for (Index j = 0; j < x.cols; ++j) x.scale_column(j, std::pow(10.0, 9 * double(j) - 290));
  for (const Method method : all_methods) {
    const Result result = expect_good_factor(x, {method}).result;
    EXPECT_EQ(result.rank, 64);
    expect_method(result, method);
  }
}

TEST(MethodsInDouble, GiveTheSameSigns) {
  Matrix<double> x(400, 2);
  x.for_each([&](Index i, Index j) { x(i, j) = a4()(i % 4, j) / 10; });
  for (const Method method : all_methods) {
    const auto [result, r] = factor_of(x, {method}, Layout::padded);
    EXPECT_LT(distance(r, r4()), 1e-14);
    expect_method(result, method);
  }
}

TEST(MethodsInDouble, NeverSwallowABreakdown) {
  for (const Method method : all_methods) {
    const auto [result, r] =
        factor_of(Matrix<double>::by_rows({{1, 1}, {1e-9, 0}, {0, 1e-9}}), {method});
    const bool gram =
        method == Method::cholqr2 || method == Method::svqb2 || method == Method::shifted_cholqr3;
    if (gram && (result.status == Status::breakdown || result.rank == 1)) continue;
    EXPECT_NEAR(r(1, 1), 1.41421356e-9, 1e-15) << to_string(method);
  }
}

}  // namespace skinnyqr::testing
