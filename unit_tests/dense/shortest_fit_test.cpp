// The minimum-norm ("shortest") least-squares solution, with redundant columns, ridges, and columns
// of any scale.
#include "testing/exact_fit.hpp"
#include "testing/fits.hpp"

namespace skinnyqr::testing {

SKINNYQR_SUITE_FOR_EACH_SCALAR(ShortestFit);

/// Returns a tiny tall or wide matrix, whose columns are random, repeated, zero, or sums of earlier
/// ones.
template <class S>
Matrix<S> redundant_columns(std::mt19937& engine) {
  auto k = whole_numbers<S>(1 + engine() % 5, 1 + engine() % 6, 3, engine);
  for (Index j = 1; j < k.cols; ++j) {
    const unsigned kind = engine() % 7;
    const Index first = engine() % j, second = engine() % j;
    for (Index i = 0; kind >= 3 && i < k.rows; ++i)
      k(i, j) = kind == 3 ? S(0) : kind == 4 ? k(i, first) : k(i, first) + k(i, second);
  }
  return k;
}

template <class S>
void expect_exact_fit(unsigned seed, bool has_ridge) {
  using W = Wide<S>;
  SCOPED_TRACE(seed);
  std::mt19937 engine(seed);
  const int widest = by_precision<S>(30, 290);
  const int decades = std::array{0, 2, by_precision<S>(6, 14), widest}[seed % 4];
  const auto k = redundant_columns<W>(engine);
  const auto b = whole_numbers<W>(k.rows, 1, 3, engine);
  std::vector<long double> scales;
  auto a = k;
  for (Index j = 0; j < k.cols; ++j)
    a.scale_column(j, scales.emplace_back(power_of_ten(decades, engine)));
  const double ridge =
      has_ridge
          ? double(power_of_ten(seed % 5 == 0 ? 300 : std::min(2 * decades + 20, 300), engine))
          : 0;

  const auto expected = exact_fit(k, scales, b, ridge);
  const auto found = solve(convert<S>(a), convert<S>(b), with_ridge(ridge));
  ASSERT_EQ(found.result.status, Status::ok);
  if (!has_ridge) {
    EXPECT_EQ(found.result.rank, expected.rank);
  }
  // Matrices of such small whole numbers have condition numbers in the tens.
  const long double tolerance = 2000 * eps<S>;
  auto error = expected.x;
  error.for_each([&](Index j, Index) { error(j, 0) -= W(found.x(j, 0)); });
  EXPECT_LE(frobenius_norm(error),
            tolerance * (frobenius_norm(expected.x) + frobenius_norm(expected.typical)) +
                4 * std::numeric_limits<Real<S>>::denorm_min());
  const long double best = residual_norm(a, expected.x, b);
  EXPECT_LE(std::abs(residual_norm(a, found.x, b) - best), tolerance * frobenius_norm(b));
  EXPECT_LE(std::abs(found.norms(0, 0) - best), tolerance * frobenius_norm(b));
}

TYPED_TEST(ShortestFit, MatchesTheExactOneInAnyUnits) {
  for (unsigned seed = 0; seed < trials(200); ++seed) expect_exact_fit<TypeParam>(seed, false);
}

TYPED_TEST(ShortestFit, MatchesTheExactOneUnderAnyRidge) {
  for (unsigned seed = 0; seed < trials(200); ++seed) expect_exact_fit<TypeParam>(seed, true);
}

TYPED_TEST(ShortestFit, ARedundantSumOfUnlikeColumnsNeverSpoilsTheResidual) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(100); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index m = 12 + engine() % 200, n = 2 + engine() % 8;
    auto a = with_condition<S>(m, n, seed % 2 == 0 ? 1 : by_precision<S>(1e2, 1e6), seed);
    for (Index j = 0; j < n; ++j)
      a.scale_column(j, Real<S>(power_of_ten(by_precision<S>(4, 9), engine)));
    const auto b = random_matrix<S>(m, 1, seed + 1000);
    const auto without = solve(a, b);
    for (int extra = 0; extra < 3; ++extra) {
      Matrix<S> sum(a.cols, 1);
      for (int term = 0; term < 2; ++term) sum(engine() % n, 0) += 1;
      a = side_by_side(a, product(a, sum));
    }
    const auto with = solve(a, b);
    ASSERT_EQ(with.result.rank, n);
    EXPECT_LT(residual_norm(a, with.x, b), without.norms(0, 0) * (1 + std::pow(eps<S>, 0.25)));
  }
}

TYPED_TEST(ShortestFit, SharesAWideProblemEvenlyAmongCopies) {
  using S = TypeParam;
  std::mt19937 engine(1);
  auto a = random_matrix<S>(300, 40);
  for (Index j = 0; j < a.cols; ++j) a.scale_column(j, Real<S>(power_of_ten(12, engine)));
  const auto b = random_matrix<S>(300, 2, 2);
  const auto once = solve(a, b), thrice = solve(side_by_side(a, side_by_side(a, a)), b);
  ASSERT_EQ(thrice.result.rank, 40);
  thrice.x.for_each([&](Index j, Index k) {
    EXPECT_LT(std::abs(Real<S>(3) * thrice.x(j, k) - once.x(j % 40, k)) *
                  frobenius_norm(a.block(0, j % 40, 300, 1)),
              few * eps<S> * frobenius_norm(b));
  });
}

TYPED_TEST(ShortestFit, SplitsASmallColumnWithTheLargeOnesThatHoldIt) {
  using S = TypeParam;
  Matrix<S> a(6, 3);
  for (Index i = 0; i < 6; ++i) {
    a(i, 0) = std::array<Real<S>, 6>{100003, 187001, 141421, 173205, 112358, 199999}[i];
    a(i, 1) = Real<S>(1 + i % 4);
    a(i, 2) = a(i, 0) + a(i, 1);
  }
  const auto found = solve(a, a.block(0, 1, 6, 1));
  EXPECT_EQ(found.result.rank, 2);
  // Rounding in the large columns is 1e5 eps of the small one.
  EXPECT_LT(distance(found.x, column_of<S>({-1. / 3, 2. / 3, 1. / 3})), 1e5 * eps<S>);
}

TEST(ShortestFitInDouble, SharesADurationWithItsTwoTimestamps) {
  Matrix<double> a(6, 4, 1), b(6, 1);
  for (Index i = 0; i < 6; ++i) {
    a(i, 1) = 1.7e9 + double(i);
    a(i, 3) = std::array{1, 31, 1, 11, 11, 1}[i];
    a(i, 2) = a(i, 1) + a(i, 3);
    b(i, 0) = a(i, 3) + double(i);
  }
  const auto found = solve(a, b);
  EXPECT_EQ(found.result.rank, 3);
  EXPECT_NEAR(found.x(0, 0), -1.7e9, 1e3);
  EXPECT_LT(distance(found.x.block(1, 0, 3, 1), column_of<double>({1. / 3, 2. / 3, 1. / 3})), 1e-6);
  EXPECT_LT(residual_norm(a, found.x, b), 1e-4);
  EXPECT_LT(found.norms(0, 0), 1e-4);
}

TEST(ShortestFitInDouble, TheFitComesFirstWhereTheShortestSolutionWouldRoundItAway) {
  // The third column is the sum of the first two, and the fourth is three times the second.
  auto a = random_matrix<double>(50, 4);
  a.scale_column(0, 5e13);
  for (Index i = 0; i < a.rows; ++i) {
    a(i, 2) = a(i, 0) + a(i, 1);
    a(i, 3) = 3 * a(i, 1);
  }
  const auto b = a.block(0, 1, 50, 1);
  const auto found = solve(a, b);
  EXPECT_LT(residual_norm(a, found.x, b), 1e-13);
  EXPECT_LT(distance(found.x, column_of<double>({0, 0.1, 0, 0.3})), 1e-13);
}

TYPED_TEST(ShortestFit, ARidgeOnDependentColumnsOnlyShortens) {
  using S = TypeParam;
  const auto a = Matrix<S>::by_rows({{1, 1, 0}, {1, 0, 1}, {1, 0, 1}});
  const auto b = column_of<S>({0, 1, 4});
  EXPECT_LT(distance(solve(a, b, with_ridge(1e-20)).x, column_of<S>({5. / 6, -5. / 6, 10. / 6})),
            few * eps<S>);
  long double length = frobenius_norm(solve(a, b).x);
  for (int power = -320; power <= 300; power += 4) {
    const long double next = frobenius_norm(solve(a, b, with_ridge(std::pow(10.0, power))).x);
    EXPECT_LE(next, length * (1 + few * eps<S>)) << power;
    length = next;
  }
}

TEST(ShortestFitInDouble, ARidgeDecidesWhereTheRankIsUnclear) {
  for (const Index n : {24, 30, 40, 64}) {
    Matrix<double> a(200, n);
    a.for_each([&](Index i, Index j) { a(i, j) = std::pow(double(i) / 199, j); });
    const auto b = random_matrix<double>(200, 1);
    const auto plain = solve(a, b);
    for (const double ridge : {1e-40, 1e-28, 1e-20, 1e-10, 1e-4, 1.0}) {
      SCOPED_TRACE(::testing::Message() << n << " columns, ridge " << ridge);
      const auto found = solve(a, b, with_ridge(ridge));
      EXPECT_LT(frobenius_norm(found.x), 1.01 * frobenius_norm(plain.x));
      if (ridge < 1e-4) continue;
      auto residual = product(a, found.x);
      for (Index i = 0; i < a.rows; ++i) residual(i, 0) = b(i, 0) - residual(i, 0);
      auto gradient = inner_products(a, residual);
      gradient.scale_column(0, 1 / ridge);
      EXPECT_LT(distance(gradient, found.x),
                few * eps<double> * frobenius_norm(a) * frobenius_norm(b) / ridge);
    }
  }
}

}  // namespace skinnyqr::testing
