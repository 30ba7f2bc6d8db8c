// The intercept, standard errors and the basic solution.
#include "testing/fits.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(Regression);

TYPED_TEST(Regression, MatchesTheTextbookWithEveryOption) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(48); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    Options options{all_methods[seed / 8 % 6], -1, (seed & 1U) != 0 ? 50.0 : 0.0};
    options.intercept = (seed & 2U) != 0;
    const Index rows = 200 + Index(engine() % 900), n = 1 + Index(engine() % 12);
    const Index m = rows_for(options.method, n + 2, rows);
    const double mean = options.intercept ? huge_mean<S> : 0;
    auto a = with_large_means(random_matrix<S>(m, n, seed), mean);
    const auto b = with_large_means(random_matrix<S>(m, 1, seed + 1000), mean);
    Weights weights((seed & 4U) != 0 ? m : 0);
    for (auto& weight : weights) weight = engine() % 4;
    const auto ignored = std::count(weights.begin(), weights.end(), 0);
    for (Index i = 0; i < Index(weights.size()); ++i) {
      if (weights[i] == 0) a(i, 0) = not_a_number<S>;
    }
    const auto found = regress(a, b, options, weights);
    expect_fit(found, PreciseFit<S>(a, b, options.intercept, m - ignored, weights, options.ridge));
    EXPECT_EQ(found.fit.rank, n + int(options.intercept));
    expect_method(found.fit, options.method);
  }
}

TYPED_TEST(Regression, RIsTheFactorOfTheOnesAndAWithARidgeOnAAlone) {
  using S = TypeParam;
  const auto a = with_large_means(random_matrix<S>(100, 3), 5);
  Options options = centring();
  options.ridge = 9;
  const auto r = regress(a, random_matrix<S>(100, 2, 2), options).r;
  const auto design = side_by_side(Matrix<S>(100, 1, 1), a);
  auto gram = inner_products(design, design);
  for (Index j = 1; j < 4; ++j) gram(j, j) += 9;
  EXPECT_TRUE(is_canonical_triangle(r));
  EXPECT_LT(scaled_distance(inner_products(r, r), gram), few * eps<S>);
}

TYPED_TEST(Regression, FindsTheMeansWhereFewRowsHaveAllTheWeight) {
  using S = TypeParam;
  auto a = random_matrix<S>(3000, 2), b = random_matrix<S>(3000, 1, 2);
  for (const long double light : {0.0L, 0x1p-100L}) {
    Weights weights(3000, light);
    for (Index i = 0; i < 40; ++i) {
      weights[i] = 1;
      a(i, 0) = b(39 - i, 0) + Real<S>(huge_mean<S>);
    }
    expect_fit(regress(a, b, centring(), weights),
               PreciseFit<S>(a, b, true, light > 0 ? 3000 : 40, weights));
  }
}

TYPED_TEST(Regression, UnitsDoNotMatter) {
  using S = TypeParam;
  const int far = std::numeric_limits<Real<S>>::max_exponent * 5 / 8;
  for (const int exponent : {-far, far}) {
    auto a = with_large_means(random_matrix<S>(200, 3), 1000), b = random_matrix<S>(200, 1, 2);
    a.scale_column(0, std::ldexp(Real<S>(1), exponent));
    b.scale_column(0, std::ldexp(Real<S>(1), exponent / 2));
    const Weights weights(200, std::ldexp(1.0L, -exponent));
    expect_fit(regress(a, b, centring(), weights), PreciseFit<S>(a, b, true, 200, weights));
  }
}

TYPED_TEST(Regression, AnInterceptAloneIsTheMean) {
  using S = TypeParam;
  const Matrix<S> none(50, 0), b = random_matrix<S>(50, 1);
  expect_fit(regress(none, b, centring()), PreciseFit<S>(none, b, true, 50));
  EXPECT_NEAR(std::real(regress(none, none, centring()).r(0, 0)), std::sqrt(50), 8 * few * eps<S>);
}

TYPED_TEST(Regression, TheBasicSolutionIsTheFitWithoutTheDependentColumns) {
  using S = TypeParam;
  std::mt19937 engine(1);
  const auto kept = whole_numbers<S>(300, 3, 50, engine), b = random_matrix<S>(300, 1);
  auto a = columns_in_order(kept, {0, 0, 1, 0, 2, 1});
  a.scale_column(1, 1024);
  a.scale_column(3, 0);
  for (const double ridge : {0.0, 1e4}) {
    for (const bool intercept : {false, true}) {
      Options options = basic(with_ridge(ridge));
      options.intercept = intercept;
      auto found = regress(a, b, options);
      EXPECT_EQ(found.fit.rank, 3 + int(intercept));
      for (const int dropped : {5, 3, 1}) {
        const Index row = dropped + int(intercept);
        EXPECT_EQ(found.x(row, 0), S(0));
        EXPECT_EQ(found.errors(row, 0), 0);
        found.x.entries.erase(found.x.entries.begin() + row);
        found.errors.entries.erase(found.errors.entries.begin() + row);
        found.errors.rows = --found.x.rows;
      }
      expect_fit(found, PreciseFit<S>(kept, b, intercept, 300, {}, ridge));
    }
  }
}

TYPED_TEST(Regression, TheShortestSolutionSharesAnErrorBetweenEqualColumns) {
  using S = TypeParam;
  const auto kept = random_matrix<S>(300, 2), b = random_matrix<S>(300, 1, 2);
  PreciseFit<S> expected(kept, b, true, 300);
  const auto halve_last = [](auto& a) {
    a(2, 0) /= 2;
    a.entries.push_back(a.entries.back());
    ++a.rows;
  };
  halve_last(expected.x);
  halve_last(expected.errors);
  const auto found = regress(columns_in_order(kept, {0, 1, 1}), b, centring());
  EXPECT_EQ(found.fit.rank, 3);
  expect_fit(found, expected);
}

TEST(RegressionInDouble, DummiesForEveryLevelLoseOneToTheIntercept) {
  Matrix<double> a(90, 3), b(90, 1);
  for (Index i = 0; i < 90; ++i) {
    a(i, i % 3) = 1;
    b(i, 0) = 10.0 * double(i % 3) + (i < 45 ? 1 : -1);
  }
  const auto found = regress(a, b, basic(centring()));
  EXPECT_EQ(found.fit.rank, 3);
  EXPECT_EQ(found.fit.degrees_of_freedom, 87);
  EXPECT_LT(distance(found.x, column_of<double>({20, -20, -10, 0})), 1e-13);
}

TEST(RegressionInDouble, AWideBasicSolutionFitsExactlyWithAsManyColumnsAsRows) {
  const auto a = random_matrix<double>(4, 9), b = random_matrix<double>(4, 1, 2);
  const auto found = solve(a, b, basic());
  EXPECT_EQ(std::count(found.x.entries.begin(), found.x.entries.end(), 0), 5);
  EXPECT_LT(residual_norm(a, found.x, b), 1e-14);
}

TEST(RegressionInDouble, TheWorkspaceServesAWideDeficientRidge) {
  const auto half = with_condition<double>(400, 60, 1e17), b = random_matrix<double>(400, 1, 2);
  for (const double ridge : {0.0, 1e-30, 1.0}) {
    Options options = centring();
    options.ridge = ridge;
    for (const Options& each : {options, basic(options)}) {
      const Fit fit = regress(side_by_side(half, half), b, each).fit;
      EXPECT_EQ(fit.status, Status::ok);
      EXPECT_GE(fit.degrees_of_freedom, 400 - 61);
    }
  }
}

TEST(RegressionInDouble, WithNoDegreeOfFreedomThereAreNoStandardErrors) {
  const auto a = random_matrix<double>(3, 2), b = random_matrix<double>(3, 1, 2);
  const Fit fit = regress(a, b, centring()).fit;
  EXPECT_EQ(fit.status, Status::non_finite);
  EXPECT_EQ(fit.degrees_of_freedom, 0);
  EXPECT_EQ(regress(a, b).fit.degrees_of_freedom, 1);
  EXPECT_EQ(regress(a, b, centring(), Weights(3, 0)).fit.degrees_of_freedom, 0);
}

TEST(RegressionInDouble, NonFiniteDataLeaveTheDegreesOfFreedomUnknown) {
  const auto a = random_matrix<double>(3, 2);
  EXPECT_TRUE(
      std::isnan(regress(a, Matrix<double>(3, 1, not_a_number<double>)).fit.degrees_of_freedom));
}

TEST(RegressionInDouble, CountsTheRowsOfManyWeights) {
  const auto a = random_matrix<double>(1100003, 1);
  Weights weights(a.rows, 1e-320);
  for (Index i = 0; i < a.rows; i += 11) weights[i] = 0;
  EXPECT_EQ(regress(a, a, {}, weights).fit.degrees_of_freedom, 1100003 - 100001 - 1);
}

TEST(RegressionInDouble, MisusedOutputsAreNamed) {
  const Staged<double> a(a4()), b(4, 1), x(2, 1), norms(1, 1), errors(3, 1);
  const auto call = [&](const Options& options, const Staged<double>& e) {
    return least_squares(Space(), a.view(), b.view(), x.view(), norms.vector(), options, None{},
                         None{}, e.view());
  };
  expect_misuse([&] { return call(centring(), errors); },
                "solution has 2 rows, but with an intercept must have 3");
  expect_misuse([&] { return call({}, errors); }, "standard_errors is 3 x 1, but must be 2 x 1");
  expect_misuse([&] { return call({}, x); }, "standard_errors (2 x 1) overlaps solution");
  EXPECT_TRUE(x.unchanged() && errors.unchanged());
}

TEST(RegressionInDouble, ANegativeWeightIsNamedUnderAnIntercept) {
  expect_misuse(
      [&] {
        return regress(a4(), a4(), centring(), {1, -1, 1, 1});
      },
      "a weight is negative");
}

}  // namespace skinnyqr::testing
