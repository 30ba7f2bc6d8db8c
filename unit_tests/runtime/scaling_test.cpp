// Columns whose squares overflow or underflow.
#include "testing/support.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Scaling);

TYPED_TEST(Scaling, TakesColumnsFromAllOfTheExponentRange) {
  using Limits = std::numeric_limits<Real<TypeParam>>;
  const int top = Limits::max_exponent - 8;
  const int bottom = Limits::min_exponent + 8;
  for (const auto& exponents : std::vector<std::vector<int>>{
           {top, top}, {bottom, bottom}, {bottom, 0, top, bottom / 2, top / 2}, {0, bottom / 2}}) {
    auto x = random_matrix<TypeParam>(3000, Index(exponents.size()));
    for (Index j = 0; j < x.cols; ++j)
      x.scale_column(j, std::ldexp(Real<TypeParam>(1), exponents[j]));
    for (const Method method : all_methods) {
      const Result result = expect_good_factor(x, {method}).result;
      EXPECT_EQ(result.rank, x.cols);
      expect_method(result, method);
    }
  }
}

// The first pass may flush subnormal entries and products to zero, but the result must not suffer.
TYPED_TEST(Scaling, LosesNothingToSubnormalEntriesOrProducts) {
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

TYPED_TEST(Scaling, ReportsAResultThatOverflows) {
  const Matrix<TypeParam> x(9, 1, std::numeric_limits<Real<TypeParam>>::max() / 2);
  for (const Method method : all_methods)
    EXPECT_EQ(factor_of(x, {method}).result.status, Status::non_finite);
}

TYPED_TEST(Scaling, ReachesTheLargestFiniteNumber) {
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

TEST(ScalingInDouble, ScalesAKnownFactorWithX) {
  for (const double scale : {0x1p600, 0x1p-600}) {
    auto x = a4();
    auto expected = r4();
    for (const int j : {0, 1}) {
      x.scale_column(j, scale);
      expected.scale_column(j, scale);
    }
    EXPECT_LT(distance(factor_of(x).r, expected), 1e-14 * scale);
  }
}

TEST(ScalingInDouble, NormsNeitherOverflowNorUnderflow) {
  for (const double scale : {0x1p1021, 0x1p-1074}) {
    EXPECT_DOUBLE_EQ(factor_of(Matrix<double>::by_rows({{3 * scale}, {4 * scale}})).r(0, 0) / scale,
                     5);
  }
}

}  // namespace skinnyqr::testing
