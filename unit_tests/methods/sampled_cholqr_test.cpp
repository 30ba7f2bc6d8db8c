#include "testing/support.hpp"

namespace skinnyqr::testing {

/// Modified Gram-Schmidt in long double. Where a few rows hold all the weight, some LAPACKs'
/// own singular values are 100 eps off.
Matrix<double> precise_factor(const Matrix<double>& x) {
  auto q = convert<long double>(x);
  Matrix<double> r(x.cols, x.cols);
  for (Index k = 0; k < x.cols; ++k) {
    const auto dots = inner_products(q.block(0, k, x.rows, 1), q);
    for (Index j = k; j < x.cols; ++j) {
      r(k, j) = double(dots(0, j) / std::sqrt(dots(0, k)));
      const long double multiple = dots(0, j) / dots(0, k);
      for (Index i = 0; j > k && i < x.rows; ++i) q(i, j) -= multiple * q(i, k);
    }
  }
  return r;
}

TEST(SampledCholqr, ServesEvenlySpreadRowsAtAnyCondition) {
  for (const double condition : {1.0, 1e6, 1e12}) {
    auto x = with_condition<double>(60000, 12, condition);
    const auto even = expect_good_factor(x, {Method::sampled_cholqr});
    EXPECT_EQ(even.result.method, Method::sampled_cholqr);
    EXPECT_LT(singular_value_error(x, even.r), few);
  }
}

TEST(SampledCholqr, YieldsToTsqrWhereTheSampleMissesHeavyRows) {
  for (const double condition : {1.0, 1e6, 1e12}) {
    auto x = with_condition<double>(60000, 12, condition);
    for (Index j = 0; j < x.cols; ++j) x(31337, j) = x(777, j) = 1e9 * double(j % 5 - 2) + 1e8;
    for (const Method method : {Method::sampled_cholqr, Method::automatic}) {
      const auto heavy = expect_good_factor(x, {method});
      EXPECT_EQ(heavy.result.method, Method::tsqr);
      EXPECT_LT(singular_value_error(precise_factor(x), heavy.r), few);
    }
  }
}

}  // namespace skinnyqr::testing
