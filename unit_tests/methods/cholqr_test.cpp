// How CholQR2 reports a breakdown.
#include "testing/fits.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Cholqr);

TYPED_TEST(Cholqr, BreaksDownOnAFitWithDependentColumns) {
  using S = TypeParam;
  const auto a = Matrix<S>::by_rows({{1, 3}, {2, 6}, {3, 9}, {4, 12}});
  const auto b = column_of<S>({3, 3, 5, 9});
  EXPECT_EQ(solve(a, b, {Method::cholqr2}).result.status, Status::breakdown);
}

TYPED_TEST(Cholqr, BreaksDownBeforeQIsWritten) {
  using S = TypeParam;
  const Staged<S> r(4, 4), ones(Matrix<S>(3000, 4, 1));
  EXPECT_EQ(orthonormalize(Space(), ones.view(), r.view(), {Method::cholqr2}).status,
            Status::breakdown);
  EXPECT_TRUE(ones.unchanged());
}

}  // namespace skinnyqr::testing
