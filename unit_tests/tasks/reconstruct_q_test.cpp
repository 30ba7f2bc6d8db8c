// reconstruct_q, which forms Q from X and R.
#include "testing/support.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(ReconstructQ);

TYPED_TEST(ReconstructQ, GivesTheQOfAFactor) {
  using S = TypeParam;
  const auto x = random_matrix<S>(1000, 7);
  const Staged<S> input(x), r(factor_of(x).r), q(1000, 7, Layout::right);
  ASSERT_EQ(reconstruct_q(Space(), input.view(), r.view(), q.view()).status, Status::ok);
  EXPECT_LT(orthogonality_error(q.read()), few);
  EXPECT_LT(residual_error(x, q.read(), r.read()), few);
}

TYPED_TEST(ReconstructQ, GivesTheSameBitsInPlace) {
  using S = TypeParam;
  const Staged<S> input(random_matrix<S>(1000, 7)), r(factor_of(input.read()).r);
  const Staged<S> q(1000, 7, Layout::right);
  ASSERT_EQ(reconstruct_q(Space(), input.view(), r.view(), q.view()).status, Status::ok);
  ASSERT_EQ(reconstruct_q(Space(), input.view(), r.view(), input.view()).status, Status::ok);
  EXPECT_EQ(input.read().entries, q.read().entries);
}

TYPED_TEST(ReconstructQ, BreaksDownOnASingularRWithQUnwritten) {
  using S = TypeParam;
  const Staged<S> input(random_matrix<S>(1000, 7)), singular(Matrix<S>(7, 7));
  const Staged<S> q(1000, 7, Layout::right);
  EXPECT_EQ(reconstruct_q(Space(), input.view(), singular.view(), q.view()).status,
            Status::breakdown);
  EXPECT_TRUE(q.unchanged());
}

TEST(ReconstructQInDouble, NanInXLeavesQUnwritten) {
  auto a = a4();
  a(3, 1) = not_a_number<double>;
  const Staged<double> x(a), r(r4()), q(4, 2);
  EXPECT_EQ(reconstruct_q(Space(), x.view(), r.view(), q.view()).status, Status::non_finite);
  EXPECT_TRUE(q.unchanged());
}

}  // namespace skinnyqr::testing
