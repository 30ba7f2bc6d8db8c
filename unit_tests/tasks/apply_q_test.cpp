// apply_q, against LAPACK's unmqr.
#include "testing/householder_form.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(ApplyQ);

TYPED_TEST(ApplyQ, DoesWhatOrmqrDoes) {
  using S = TypeParam;
  unsigned seed = 0;
  for (const auto& [m, n, p] : std::vector<std::array<Index, 3>>{{500, 1, 1},
                                                                 {500, 5, 3},
                                                                 {333, 16, 70},
                                                                 {150, 40, 300},
                                                                 {400, 270, 2},
                                                                 {6, 6, 4},
                                                                 {3, 7, 2}}) {
    const auto form = checked_form(with_condition<S>(m, n, n > 100 ? 1 : 1e9, ++seed));
    const auto c = random_matrix<S>(m, p, seed + 100);
    for (const Apply side : {Apply::q, Apply::adjoint}) {
      EXPECT_LT(column_error(form.times(c, side, all_layouts[seed % 4]),
                             Reflectors::stored(form.a, form.tau).times(c, side)),
                few)
          << m << " x " << n;
    }
  }
}

TYPED_TEST(ApplyQ, TakesColumnsOfAnySize) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  const auto x = random_matrix<S>(100, 3);
  const auto form = checked_form(x);
  auto c = columns_in_order(x, {0, 1, 2, 0});
  const auto expected = Reflectors::stored(form.a, form.tau).times(c, Apply::adjoint);
  const Real<S> scales[] = {Real<S>(Limits::max() * 0.99 / frobenius_norm(c.block(0, 0, 100, 1))),
                            Limits::min() * 1024, 1, Limits::max() / 1048576};
  auto scaled = convert<std::complex<long double>>(expected);
  for (Index j = 0; j < 4; ++j) {
    c.scale_column(j, scales[j]);
    scaled.scale_column(j, scales[j]);
  }
  EXPECT_LT(column_error(form.times(c, Apply::adjoint), scaled), few);
}

// apply_q computes C - V W (see src/tasks/apply_q.cpp). Here W would overflow, but the result is
// finite.
TYPED_TEST(ApplyQ, ReachesAResultNearOverflow) {
  using S = TypeParam;
  const auto unit = Real<S>(by_precision<S>(6e37, 3e307));
  const auto form = checked_form(Matrix<S>::by_rows({{3}, {4}}));
  const auto found = form.times(Matrix<S>::by_rows({{3 * unit}, {4 * unit}}), Apply::adjoint);
  EXPECT_LT(column_error(found, Matrix<S>::by_rows({{-5 * unit}, {0}})), few);
}

TEST(ApplyQInDouble, TakesLapacksOwnReflectors) {
  auto x = random_matrix<Complex16>(80, 6);
  x.scale_column(0, 0);  // so that tau(0) is 0
  const auto reflectors = Reflectors::of(x);
  const auto c = random_matrix<Complex16>(80, 2, 2);
  const Form<Complex16> form{{}, reflectors.a, reflectors.tau};
  EXPECT_LT(column_error(form.times(c, Apply::q), reflectors.times(c, Apply::q)), few);
}

/// Also checks that a call which fails leaves its matrices unchanged.
struct FailedApplyQ : ::testing::Test {
  const Matrix<double> x = random_matrix<double>(50, 2);
  const Form<double> form = checked_form(x);
  const Staged<double> a{form.a}, tau{form.tau}, c{random_matrix<double>(50, 40)};

  static Status apply(const Staged<double>& reflectors, const Staged<double>& factors,
                      const Staged<double>& to) {
    return apply_q(Space(), reflectors.view(), factors.vector(), to.view(), Apply::adjoint).status;
  }
  void TearDown() override { EXPECT_TRUE(a.unchanged() && c.unchanged()); }
};

TEST_F(FailedApplyQ, ReportsANonFiniteResult) {
  for (const Index row : {0, 49}) {
    auto with_nan = c.read(), too_long = c.read();
    with_nan(row, 39) = not_a_number<double>;
    for (Index i = 0; i < 50; ++i) too_long(i, 39) = x(i, 0) * std::numeric_limits<double>::max();
    for (const auto& bad : {with_nan, too_long}) {
      const Staged<double> to(bad);
      EXPECT_EQ(apply(a, tau, to), Status::non_finite);
      EXPECT_TRUE(to.unchanged());
    }
  }
}

TEST_F(FailedApplyQ, ReportsNonFiniteReflectors) {
  EXPECT_EQ(apply(a, Staged<double>(2, 1), c), Status::non_finite);
  EXPECT_EQ(apply(Staged<double>(50, 2), tau, c), Status::non_finite);
}

TEST_F(FailedApplyQ, NamesAColumnThatIsNoReflector) {
  expect_misuse([&] { return apply(Staged<double>(x), tau, c); },
                "column 0 of X and its tau are not a reflector");
}

TEST_F(FailedApplyQ, NamesWrongExtents) {
  expect_misuse([&] { return apply(a, Staged<double>(3, 1), c); },
                "tau has 3 entries, but X has only 2 columns");
  expect_misuse([&] { return apply(Staged<double>(1, 2), tau, Staged<double>(1, 2)); },
                "X has only 1 rows");
  expect_misuse([&] { return apply(a, tau, Staged<double>(49, 1)); },
                "C is 49 x 1, but must be 50 x 1");
}

TEST_F(FailedApplyQ, NamesACThatOverlapsX) {
  expect_misuse([&] { return apply(a, tau, a); }, "C (50 x 2) overlaps X");
}

}  // namespace skinnyqr::testing
