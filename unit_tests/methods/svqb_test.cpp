// The call svqb, and the method SVQB2.
#include "testing/fits.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Svqb);

TYPED_TEST(Svqb, GivesBAndZForTheIndependentDirections) {
  using S = TypeParam;
  const auto independent = with_condition<S>(800, 6, 10);
  const auto x = side_by_side(independent, independent.block(0, 1, 800, 2));
  const Staged<S> input(x), b(8, 8), z(8, 8);
  const Staged<Real<S>> sigma(8, 1);
  const Result result = svqb(Space(), input.view(), b.view(), z.view(), sigma.vector());
  ASSERT_EQ(result.status, Status::ok);
  ASSERT_EQ(result.rank, 6);
  const auto q = product(x, b.read());
  EXPECT_LT(orthogonality_error(q.block(0, 0, 800, 6)), 10 * few);
  EXPECT_LT(residual_error(x, q, z.read()), 10 * few);
  const auto expected = lapack_singular_values(x);
  for (int j = 0; j < 8; ++j)
    EXPECT_NEAR(sigma.read()(j, 0), expected[j], few * eps<S> * expected[0]);
}

TYPED_TEST(Svqb, TruncatesAFitWithDependentColumns) {
  using S = TypeParam;
  const auto a = Matrix<S>::by_rows({{1, 3}, {2, 6}, {3, 9}, {4, 12}});
  const auto b = column_of<S>({3, 3, 5, 9});
  const auto truncated = solve(a, b, {Method::svqb2});
  EXPECT_EQ(truncated.result.rank, 1);
  EXPECT_LT(distance(truncated.x, column_of<S>({0.2, 0.6})), few * eps<S>);
  EXPECT_NEAR(truncated.norms(0, 0), 2, few * eps<S>);
}

// Using LAPACK's eigenvectors without correction gives errors of 12 to 30 eps at these widths.
TYPED_TEST(Svqb, DoesNotInheritTheErrorOfItsEigenvectors) {
  for (const Index n : {40, 64}) {
    const auto x = with_condition<TypeParam>(300, n, 100);
    EXPECT_LT(factor_error(x, factor_of(x, {Method::svqb2}).r), 12) << n;
  }
}

TEST(SvqbInDouble, NanLeavesTheOutputsUnwritten) {
  auto a = a4();
  a(3, 1) = not_a_number<double>;
  const Staged<double> x(a), b(2, 2), z(2, 2), sigma(2, 1);
  EXPECT_EQ(svqb(Space(), x.view(), b.view(), z.view(), sigma.vector()).status, Status::non_finite);
  EXPECT_TRUE(b.unchanged() && z.unchanged() && sigma.unchanged());
}

}  // namespace skinnyqr::testing
