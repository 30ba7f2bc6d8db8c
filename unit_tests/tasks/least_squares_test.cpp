// least_squares with weights, ridges and dependent columns, by every method.
#include <cstdlib>

#include "testing/fits.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(LeastSquares);

TYPED_TEST(LeastSquares, SatisfiesTheWeightedRidgeNormalEquations) {
  using S = TypeParam;
  for (const Index n : {1, 7, 80}) {
    const Index m = 40000 / (1 + n / 8);
    auto a = random_matrix<S>(m, n, 1);
    auto b = random_matrix<S>(m, 3, 2);
    Matrix<Real<S>> weights(m, 1);
    for (Index i = 0; i < m; ++i) weights(i, 0) = Real<S>(i % 3 * (i % 3));
    const Staged<S> left(a), right(b), x(n, 3), r(n, n);
    const Staged<Real<S>> staged_weights(weights, Layout::strided), norms(3, 1);
    const double ridge = 900;
    const Result result =
        least_squares(Space(), left.view(), right.view(), x.view(), norms.vector(),
                      {Method::automatic, -1, ridge}, staged_weights.vector(), r.view());
    ASSERT_EQ(result.rank, n);

    a.for_each([&](Index i, Index j) { a(i, j) *= Real<S>(i % 3); });
    const auto solution = x.read();
    const auto fit = product(a, solution);
    b.for_each([&](Index i, Index j) { b(i, j) = b(i, j) * Real<S>(i % 3) - fit(i, j); });
    auto gradient = inner_products(a, b);
    gradient.for_each([&](Index i, Index j) { gradient(i, j) /= ridge; });
    EXPECT_LT(distance(gradient, solution), few * eps<S> * double(m) / ridge);
    for (Index j = 0; j < 3; ++j)
      EXPECT_NEAR(norms.read()(j, 0) / std::sqrt(std::abs(inner_products(b, b)(j, j))), 1,
                  few * eps<S>);
    auto normal = inner_products(a, a);
    for (Index j = 0; j < n; ++j) normal(j, j) += ridge;
    EXPECT_LT(scaled_distance(inner_products(r.read(), r.read()), normal), few * eps<S>);
  }
}

constexpr std::array gram_methods{Method::cholqr2, Method::svqb2, Method::shifted_cholqr3};

TYPED_TEST(LeastSquares, GramMethodsKeepAPerfectFitAndASmallResidual) {
  using S = TypeParam;
  const double small = by_precision<S>(0x1p-14, 0x1p-30);
  const auto perfect = column_of<S>({3, 5, 7, 9});
  const auto near = column_of<S>({3 + small, 5 - small, 7 - small, 9 + small});
  for (const Method method : gram_methods) {
    for (const auto& b : {perfect, near, side_by_side(near, side_by_side(perfect, near))}) {
      SCOPED_TRACE(to_string(method));
      const auto found = solve(convert<S>(a4()), b, {method});
      ASSERT_EQ(found.result.rank, 2);
      EXPECT_EQ(found.result.method, method);
      for (Index k = 0; k < b.cols; ++k) {
        EXPECT_LT(distance(found.x.block(0, k, 2, 1), column_of<S>({1, 2})), few * eps<S>);
        EXPECT_NEAR(found.norms(k, 0), b(0, k) == S(3) ? 0 : 2 * small, few * eps<S>);
      }
    }
  }
}

TYPED_TEST(LeastSquares, GramMethodsAreJudgedOnAAlone) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(12); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index m = 100 + engine() % 3000, n = 1 + engine() % 20;
    const double condition = by_precision<S>(1e2, 1e6);
    const auto a = with_condition<S>(m, n, condition, seed);
    // A perfect fit, a small residual, a large one, and zeros.
    auto b = side_by_side(product(a, random_matrix<S>(n, 3, seed + 1)), Matrix<S>(m, 1));
    const auto noise = random_matrix<S>(m, 1, seed + 2);
    for (Index i = 0; i < m; ++i) {
      b(i, 1) += noise(i, 0) * Real<S>(1e3 * eps<S>);
      b(i, 2) += noise(i, 0);
    }
    for (Index k = 0; k < b.cols; ++k)
      b.scale_column(k, Real<S>(power_of_ten(by_precision<S>(20, 200), engine)));
    const auto factor = lapack_factor(side_by_side(a, b));
    for (const Method method : gram_methods) {
      const auto found = solve(a, b, {method});
      ASSERT_EQ(found.result.rank, n) << to_string(method);
      for (Index k = 0; k < b.cols; ++k) {
        const auto x = found.x.block(0, k, n, 1);
        const long double best = frobenius_norm(factor.block(n, n + k, b.cols, 1));
        const long double rounding = few * eps<S> * (frobenius_norm(a) * frobenius_norm(x) + best);
        EXPECT_LE(std::abs(found.norms(k, 0) - best), rounding) << to_string(method) << k;
        EXPECT_LE(residual_norm(a, x, b.block(0, k, m, 1)), best + rounding)
            << to_string(method) << k;
      }
    }
  }
}

TYPED_TEST(LeastSquares, WeightedEntriesMayLeaveTheExponentRange) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  for (const Real<S> entry : {Real<S>(by_precision<S>(1e-30, 1e-200)), Limits::denorm_min(),
                              Real<S>(1), std::ldexp(Real<S>(1), Limits::max_exponent - 4)}) {
    for (const Real<S> weight :
         {Real<S>(by_precision<S>(1e-35, 1e-250)), Limits::denorm_min(), Limits::max()}) {
      for (const Method method : all_methods) {
        SCOPED_TRACE(::testing::Message()
                     << entry << ", weight " << weight << ", " << to_string(method));
        auto a = column_of<S>({1, 2}), b = column_of<S>({3, 6});
        a.scale_column(0, entry);
        b.scale_column(0, entry);
        const auto found = solve(a, b, {method}, Matrix<Real<S>>(2, 1, weight));
        ASSERT_EQ(found.result.rank, 1);
        EXPECT_LT(std::abs(found.x(0, 0) - S(3)), few * eps<S>);
      }
    }
  }
}

TYPED_TEST(LeastSquares, WeightsUndoRowScalesAndZeroMasksAnything) {
  using S = TypeParam;
  using Limits = std::numeric_limits<Real<S>>;
  for (unsigned seed = 0; seed < trials(24); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Method method = all_methods[seed % 6];
    const Index rows = seed % 4 == 0 ? 20000 : 30 + engine() % 300, n = 1 + engine() % 5;
    const Index m = rows_for(method, n + 1, rows);
    auto tidy = random_matrix<S>(m, n + 1, seed);
    const int span = Limits::max_exponent / 2 - 2;
    const auto any_exponent = [&] { return int(engine() % (2 * span)) - span; };
    const Real<S> unit = std::ldexp(Real<S>(1), any_exponent() * 3 / 4);
    auto given = tidy;
    Matrix<Real<S>> weights(m, 1);
    for (Index i = 0; i < m; ++i) {
      const Real<S> root = std::ldexp(Real<S>(1), any_exponent());
      const bool masked = engine() % 4 == 0;
      const Real<S> junk =
          std::array{Limits::quiet_NaN(), Limits::infinity(), Limits::max()}[i % 3];
      weights(i, 0) = masked ? 0 : root * root;
      for (Index j = 0; j <= n; ++j) {
        given(i, j) = masked ? S(junk) : tidy(i, j) * unit / root;
        if (masked) tidy(i, j) = 0;
      }
    }
    const auto found = solve(given.block(0, 0, m, n), given.block(0, n, m, 1), {method}, weights);
    ASSERT_EQ(found.result.rank, n);
    expect_method(found.result, method);
    const auto factor = lapack_factor(tidy);
    const auto rotated = product(factor.block(0, 0, n, n), convert<Complex16>(found.x));
    const double size = std::abs(factor(n, n));
    EXPECT_LT(distance(rotated, factor.block(0, n, n, 1)), few * eps<S> * size);
    EXPECT_NEAR(found.norms(0, 0) / unit, size, few * eps<S> * size);
  }
}

TEST(LeastSquaresInDouble, ARowOfWeightZeroIsNotData) {
  const auto b = column_of<double>({3, not_a_number<double>, 7, 9});
  EXPECT_LT(
      distance(solve(a4(), b, {}, column_of<double>({1, 0, 1, 1})).x, column_of<double>({1, 2})),
      1e-14);
}

TEST(LeastSquaresInDouble, WeightsThatAreAllZeroGiveRankZero) {
  const auto b = column_of<double>({3, not_a_number<double>, 7, 9});
  EXPECT_EQ(solve(a4(), b, {}, Matrix<double>(4, 1)).result.rank, 0);
}

TEST(LeastSquaresInDouble, ATinyOrNanWeightMasksNothing) {
  const auto b = column_of<double>({3, not_a_number<double>, 7, 9});
  for (const double weight : {1e-320, not_a_number<double>})
    EXPECT_EQ(solve(a4(), b, {}, column_of<double>({1, weight, 1, 1})).result.status,
              Status::non_finite);
}

TEST(LeastSquaresInDouble, CappedWeightsKeepTheLightRows) {
  // The first row asks that x sum to 1, and the others that x be zero.
  const auto a = Matrix<double>::by_rows({{1, 1}, {1, 0}, {0, 2}});
  const auto b = column_of<double>({1, 0, 0});
  const auto heavy = [&](double weight) {
    return solve(a, b, {}, column_of<double>({weight, 1, 1}));
  };
  EXPECT_EQ(heavy(1e27).result.rank, 2);
  EXPECT_EQ(heavy(1e30).result.rank, 1);
  EXPECT_LT(distance(heavy(1 / eps<double>).x, column_of<double>({0.8, 0.2})), 1e-7);
}

TEST(LeastSquaresInDouble, ASmallRidgeTamesAColumnOfRoundingNoise) {
  const auto noisy = side_by_side(a4(), column_of<double>({1e-16, -2e-16, 0, 1e-16}));
  const auto line = column_of<double>({6, 5, 7, 10});
  EXPECT_GT(std::abs(solve(noisy, line).x(2, 0)), 1e15);
  EXPECT_LT(distance(solve(noisy, line, with_ridge(1e-10)).x, column_of<double>({3.5, 1.4, 0})),
            1e-5);
}

TEST(LeastSquaresInDouble, ConjugatesComplexColumns) {
  using C = std::complex<double>;
  const C i(0, 1);
  const auto a = Matrix<C>::by_rows({{i, 1}, {1, i}, {i, 0}, {1, 2}});
  EXPECT_LT(distance(factor_of(a).r, Matrix<C>::by_rows({{2, 1}, {0, std::sqrt(5.0)}})), 1e-14);
  EXPECT_LT(distance(solve(a, Matrix<C>::by_rows({{2.0 * i}, {0}, {i}, {1.0 + 2.0 * i}})).x,
                     Matrix<C>::by_rows({{1}, {i}})),
            1e-14);
}

TEST(LeastSquaresInDouble, DependentColumnsGiveTheShortestSolution) {
  auto a = Matrix<double>::by_rows({{1, 1}, {2, 2}, {3, 3}, {4, 4}});
  const auto b = Matrix<double>::by_rows({{3}, {3}, {5}, {9}});
  const auto equal = solve(a, b);
  EXPECT_EQ(equal.result.rank, 1);
  EXPECT_LT(distance(equal.x, Matrix<double>(2, 1, 1)), 1e-14);
  EXPECT_NEAR(equal.norms(0, 0), 2, 1e-14);
  a.scale_column(1, 3);
  EXPECT_LT(distance(solve(a, b).x, Matrix<double>::by_rows({{0.2}, {0.6}})), 1e-14);
}

TEST(LeastSquaresInDouble, AWideMatrixGivesTheShortestSolution) {
  EXPECT_LT(distance(solve(Matrix<double>::by_rows({{3, 4}}), Matrix<double>(1, 1, 25)).x,
                     Matrix<double>::by_rows({{3}, {4}})),
            1e-14);
}

TEST(LeastSquaresInDouble, AZeroMatrixGivesZerosAndTheNormOfB) {
  const auto b = Matrix<double>::by_rows({{3}, {3}, {5}, {9}});
  const auto zero = solve(Matrix<double>(4, 2), b);
  EXPECT_EQ(zero.x.entries, std::vector<double>(2));
  EXPECT_NEAR(zero.norms(0, 0), std::sqrt(124.0), 1e-14);
}

TEST(LeastSquaresInDouble, RefusesANegativeWeight) {
  const Staged<double> a(a4()), b(Matrix<double>(4, 1, 1)), weights(Matrix<double>(4, 1, -1)),
      x(2, 1), norms(1, 1);
  expect_misuse(
      [&] {
        return least_squares(Space(), a.view(), b.view(), x.view(), norms.vector(), {},
                             weights.vector());
      },
      "a weight is negative");
}

TEST(LeastSquaresInDouble, ReportsANonFiniteB) {
  EXPECT_EQ(solve(a4(), Matrix<double>(4, 1, not_a_number<double>)).result.status,
            Status::non_finite);
}

}  // namespace skinnyqr::testing
