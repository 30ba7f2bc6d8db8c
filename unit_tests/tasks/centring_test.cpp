// factor and svd with options.intercept, which subtracts each column's mean.
#include "testing/precise_regression.hpp"
#include "testing/support.hpp"

namespace skinnyqr::testing {

template <class S>
Result expect_centred_factor(const Matrix<S>& x, Method method = Method::automatic,
                             Layout layout = Layout::left) {
  SCOPED_TRACE(::testing::Message() << x.rows << " x " << x.cols << ", " << to_string(method));
  const Staged<S> input(x, layout), r(x.cols, x.cols), means(x.cols, 1);
  const Result result = factor(Space(), input.view(), r.view(), centring(method), means.vector());
  const PreciselyCentred<S> expected(x);
  const auto found = means.read();
  EXPECT_TRUE(input.unchanged());
  EXPECT_TRUE(is_canonical_triangle(r.read()));
  EXPECT_LT(expected.factor_error(r.read()), few);
  for (Index j = 0; j < x.cols; ++j) {
    const auto spread = frobenius_norm(expected.rows.block(0, j, x.rows, 1)) / std::sqrt(x.rows);
    EXPECT_LE(std::abs(Wide<S>(found(j, 0)) - expected.means(j, 0)),
              eps<S> * (std::abs(expected.means(j, 0)) + few * spread) +
                  std::numeric_limits<Real<S>>::denorm_min());
  }
  return result;
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(FactorCentred);

TYPED_TEST(FactorCentred, IsAccurateWhereMeansDwarfTheSpread) {
  using S = TypeParam;
  unsigned seed = 0;
  for (const Index n : {1, 2, 5, 8, 17, 40}) {
    for (const Method method : all_methods) {
      ++seed;
      const auto x = with_large_means(
          random_matrix<S>(rows_for(method, n + 1, 1500 + 7 * seed), n, seed), huge_mean<S>);
      const Result result = expect_centred_factor(x, method, all_layouts[seed % 4]);
      EXPECT_EQ(result.rank, n);
      expect_method(result, method);
    }
  }
}

TYPED_TEST(FactorCentred, MayTakeTheSampledMethod) {
  using S = TypeParam;
  const auto tall = with_large_means(random_matrix<S>(30000, 4), huge_mean<S>);
  EXPECT_EQ(expect_centred_factor(tall, Method::sampled_cholqr).method, Method::sampled_cholqr);
}

TYPED_TEST(FactorCentred, SpansTheExponentRange) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  auto x = with_large_means(random_matrix<S>(300, 5), 1000);
  x.scale_column(0, Limits::max() / 1024);
  x.scale_column(1, Limits::min());
  x.scale_column(2, Limits::min());
  EXPECT_EQ(expect_centred_factor(x).rank, 5);
}

TYPED_TEST(FactorCentred, TakesEntriesWhoseDifferenceOverflows) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  const Real<S> large = Limits::max() / 16 * 9;
  EXPECT_EQ(expect_centred_factor(Matrix<S>::by_rows({{large}, {-large}})).rank, 1);
}

TYPED_TEST(FactorCentred, AConstantColumnIsZeroAndDoesNotCount) {
  using S = TypeParam;
  auto x = random_matrix<S>(1000, 3);
  for (Index i = 0; i < x.rows; ++i) x(i, 1) = Real<S>(1e7 / 3);
  EXPECT_EQ(expect_centred_factor(x).rank, 2);
}

TYPED_TEST(FactorCentred, OneRowGoesToTheMean) {
  using S = TypeParam;
  for (const Index m : {1, 2, 3, 6, 7})
    EXPECT_EQ(expect_centred_factor(random_matrix<S>(m, 6)).rank, m - 1);
}

TYPED_TEST(FactorCentred, AnEmptyMatrixHasRankZero) {
  using S = TypeParam;
  EXPECT_EQ(factor_of(Matrix<S>(0, 2), centring()).result.rank, 0);
  EXPECT_EQ(factor_of(Matrix<S>(5, 0), centring()).result.rank, 0);
}

TYPED_TEST(FactorCentred, NamesNonFiniteInputWhereverItLies) {
  using S = TypeParam;
  for (Index i = 0; i < 31; ++i) {
    auto x = random_matrix<S>(31, 2);
    x(i, i % 2) = i % 3 == 0 ? std::numeric_limits<Real<S>>::infinity() : not_a_number<S>;
    EXPECT_EQ(factor_of(x, centring()).result.status, Status::non_finite);
  }
}

TYPED_TEST(FactorCentred, GivesPrincipalComponents) {
  using S = TypeParam;
  const Index m = 700, n = 6;
  auto x = with_large_means(random_matrix<S>(m, n), huge_mean<S>);
  for (Index j = 0; j < n; ++j) x.scale_column(j, std::ldexp(Real<S>(1), -int(j)));
  for (const int exponent : {0, std::numeric_limits<Real<S>>::max_exponent * 3 / 4}) {
    for (S& entry : x.entries) entry *= std::ldexp(Real<S>(1), exponent);
    const PreciselyCentred<S> expected(x);
    const auto centred = convert<S>(expected.rows);
    const auto values = lapack_singular_values(centred);
    for (const Index k : {Index(2), n}) {
      const Staged<S> v(n, n), u(m, k), means(n, 1);
      const Staged<Real<S>> sigma(n, 1);
      ASSERT_EQ(svd(Space(), Staged<S>(x).view(), sigma.vector(), v.view(), u.view(), centring(),
                    means.vector())
                    .rank,
                n);
      for (Index j = 0; j < n; ++j) EXPECT_NEAR(sigma.read()(j, 0) / values[j], 1, few * eps<S>);
      EXPECT_LT(column_error(means.read(), expected.means), 2);
      EXPECT_LT(orthogonality_error(u.read()), few);
      auto scores = u.read();
      for (Index j = 0; j < k; ++j) scores.scale_column(j, sigma.read()(j, 0));
      EXPECT_LT(column_error(scores, product(centred, v.read().block(0, 0, n, k))), few);
    }
  }
}

TEST(FactorCentredInDouble, ManyTimestampsLoseNothing) {
  Matrix<double> x(400000, 2);
  x.for_each(
      [&](Index i, Index j) { x(i, j) = j == 0 ? 1.7e18 + 256.0 * double(i) : double(i % 7); });
  EXPECT_EQ(expect_centred_factor(x).rank, 2);
}

TEST(FactorCentredInDouble, MisusedMeansAreNamed) {
  const Staged<double> x(a4()), r(2, 2), means(2, 1), three(3, 1);
  expect_misuse([&] { return factor(Space(), x.view(), r.view(), {}, means.vector()); },
                "means is given, but options.intercept is not set");
  expect_misuse([&] { return factor(Space(), x.view(), r.view(), centring(), three.vector()); },
                "means is 3 x 1, but must be 2 x 1");
  expect_misuse([&] { return factor(Space(), x.view(), r.view(), centring(), r.vector()); },
                "means (2 x 1) overlaps R");
  EXPECT_TRUE(x.unchanged() && r.unchanged() && means.unchanged());
}

TEST(FactorCentredInDouble, CallsThatCannotCentreSaySo) {
  const Staged<double> x(a4()), r(2, 2);
  expect_misuse([&] { return orthonormalize(Space(), x.view(), r.view(), centring()); },
                "orthonormalize: options.intercept is set, but this call does not centre");
  expect_misuse([&] { return gram(Space(), x.view(), r.view(), centring()); }, "does not centre");
  EXPECT_TRUE(x.unchanged() && r.unchanged());
}

}  // namespace skinnyqr::testing
