// Sampled Cholesky QR, and its fallback to TSQR.
#include "testing/structured.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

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
      // When a few rows dominate X, the singular values that some LAPACKs compute from X itself are
      // off by 100 eps. The reference is therefore a factor in long double.
      EXPECT_LT(singular_value_error(convert<double>(precise_factor(x)), heavy.r), few);
    }
  }
}

}  // namespace skinnyqr::testing
