// Columns that would be dependent after centring, but for the rounding of their entries. An example
// is one temperature in both Celsius and Kelvin.
#include "testing/accumulated.hpp"
#include "testing/fits.hpp"

namespace skinnyqr::testing {

/// factor * column + offset, rounded as a program would.
template <class S>
Matrix<S> converted(Matrix<S> column, double factor, double offset) {
  for (S& entry : column.entries) entry = entry * Real<S>(factor) + Real<S>(offset);
  return column;
}

/// Checks the matrix rank that factor, svd, factor_pivoted and an Accumulator find after centring.
template <class S>
void expect_centred_rank(const Matrix<S>& x, int rank) {
  const Index n = x.cols;
  const Staged<S> input(x), r(n, n);
  const Staged<Real<S>> sigma(n, 1);
  const auto found = factor_of(x, centring());
  EXPECT_EQ(found.result.rank, rank);
  EXPECT_LT(PreciselyCentred<S>(x).factor_error(found.r), few);  // R itself keeps the rounding
  EXPECT_EQ(svd(Space(), input.view(), sigma.vector(), r.view(), centring()).rank, rank);

  std::vector<int> order(n);
  const Kokkos::View<int*, Kokkos::HostSpace> permutation(order.data(), n);
  EXPECT_EQ(factor_pivoted(Space(), input.view(), r.view(), permutation, centring()).rank, rank);
  order.resize(rank);
  EXPECT_EQ(factor_of(columns_in_order(x, order), centring()).result.rank, rank);

  Accumulator<S> rows(Space(), n, centring());
  for (Index count = 1; rows.rows() < x.rows; count *= 3)
    append(rows, x.block(rows.rows(), 0, std::min(count, x.rows - rows.rows()), n));
  EXPECT_EQ(rows.factor(r.view()).rank, rank);
  EXPECT_EQ(rows.svd(sigma.vector(), r.view()).rank, rank);
}

SKINNYQR_SUITE_FOR_EACH_SCALAR(EntryRounding);

TYPED_TEST(EntryRounding, CelsiusAndKelvinShareOneSlope) {
  using S = TypeParam;
  const auto celsius = column_of<S>({36.4, 36.6, 36.9, 37.1, 37.3});
  const auto a = side_by_side(celsius, converted(celsius, 1, 273.15));
  const auto b = column_of<S>({1, 3, 2, 5, 4});
  const PreciseFit<S> alone(celsius, b, true, 5);
  const double rounding = 1000 * eps<S>;  // of the Kelvin values, relative to their spread
  Accumulator<S> rows(Space(), 3, centring());
  append(rows, side_by_side(a, b));
  for (const auto& found : {regress(a, b, centring()), regress_rows<S>(rows, centring())}) {
    EXPECT_EQ(found.fit.rank, 2);
    EXPECT_EQ(found.fit.degrees_of_freedom, 3);
    EXPECT_NEAR(found.norms(0, 0), 1.98, 0.005);
    for (const Index j : {1, 2})
      EXPECT_LT(std::abs(Wide<S>(found.x(j, 0)) / alone.x(1, 0) - 0.5L), rounding);
  }
  expect_centred_rank(a, 1);
}

TYPED_TEST(EntryRounding, TheBasicSolutionKeepsTheMoreAccurateColumn) {
  using S = TypeParam;
  const auto celsius = random_matrix<S>(100, 1), b = random_matrix<S>(100, 1, 2);
  const auto found =
      regress(side_by_side(converted(celsius, 1, 27315), celsius), b, basic(centring()));
  const PreciseFit<S> alone(celsius, b, true, 100);
  EXPECT_EQ(found.fit.rank, 2);
  EXPECT_EQ(found.x(1, 0), S(0));
  EXPECT_LT(std::abs(Wide<S>(found.x(2, 0)) - alone.x(1, 0)), few * eps<S>);
  EXPECT_NEAR(found.norms(0, 0) / alone.residual, 1, few * eps<S>);
}

TYPED_TEST(EntryRounding, AColumnThatIsConstantButForRoundingGetsZero) {
  using S = TypeParam;
  Matrix<S> a(3, 1, Real<S>(0.3));
  a(0, 0) = std::nextafter(Real<S>(0.3), Real<S>(1));  // in double, 0.1 + 0.2
  for (const Options& options : {centring(), basic(centring())}) {
    const auto found = regress(a, column_of<S>({1, 2, 3}), options);
    EXPECT_EQ(found.fit.rank, 1);
    EXPECT_LT(std::abs(found.x(0, 0) - S(2)), few * eps<S>);
    EXPECT_EQ(found.x(1, 0), S(0));
  }
  expect_centred_rank(a, 0);
  Options exact = centring();
  exact.rank_tolerance = 0;
  EXPECT_EQ(factor_of(a, exact).result.rank, 1);
}

// The matrix also has a timestamp, which must count as independent, and a column in tiny units,
// with which the rounding errors correlate by chance.
TYPED_TEST(EntryRounding, AConvertedColumnChangesNoOtherSlope) {
  using S = TypeParam;
  for (unsigned seed = 0; seed < trials(24); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 engine(seed);
    const Index m = 60 + engine() % 1000, n = 3 + engine() % 6;
    auto kept = random_matrix<S>(m, n, seed);
    const auto b = random_matrix<S>(m, 1, seed + 1000);
    const auto tiny = Real<S>(1e-9);
    for (Index i = 0; i < m; ++i) kept(i, 1) += Real<S>(huge_mean<S>), kept(i, 2) *= tiny;
    const double factor = std::array{1.0, 1.8, -0.3048}[seed % 3];
    const double offset = std::pow(huge_mean<S>, double(1 + engine() % 4) / 4) * 1.2345;
    const auto a = side_by_side(kept, converted(kept.block(0, 0, m, 1), factor, offset * factor));
    expect_centred_rank(a, int(n));

    Weights weights(seed % 2 == 0 ? m : 0);
    for (auto& weight : weights) weight = 1 + engine() % 4;
    const PreciseFit<S> expected(kept, b, true, m, weights);
    const auto found = regress(a, b, centring(), weights);
    ASSERT_EQ(found.fit.rank, n + 1);
    for (Index j = 2; j <= n; ++j) {
      const long double error = std::abs(Wide<S>(found.x(j, 0)) - expected.x(j, 0));
      EXPECT_LT(error * (j == 3 ? tiny : 1), few * eps<S>) << j;
    }
    const double rounding = (few + offset) * eps<S>;
    const Wide<S> slope = expected.x(1, 0) / (1.0L + factor * factor);
    EXPECT_LT(std::abs(Wide<S>(found.x(1, 0)) - slope), rounding);
    EXPECT_LT(std::abs(Wide<S>(found.x(n + 1, 0)) - slope * (long double)factor), rounding);

    // The residual norm must be that of the data as given, rounding included.
    const PreciselyCentred<S> left(a, weights), right(b, weights);
    EXPECT_NEAR(
        found.norms(0, 0) / residual_norm(left.rows, found.x.block(1, 0, n + 1, 1), right.rows), 1,
        few * eps<S>);
  }
}

TYPED_TEST(EntryRounding, ASumOfTimestampsDependsOnThem) {
  using S = TypeParam;
  auto x = converted(random_matrix<S>(500, 4), 1, huge_mean<S>);
  expect_centred_rank(x, 4);
  for (Index i = 0; i < x.rows; ++i) x(i, 1) = x(i, 0) + x(i, 3);
  expect_centred_rank(x, 3);
}

TYPED_TEST(EntryRounding, TimestampsStayBesideManyColumnsThatAreNearlyEqual) {
  using S = TypeParam;
  auto x = random_matrix<S>(600, 100);
  x.for_each([&](Index i, Index j) {
    x(i, j) = j == 0 ? x(i, 0) + Real<S>(huge_mean<S>) : x(i, 99) + x(i, j) / Real<S>(16);
  });
  EXPECT_EQ(factor_of(x, centring()).result.rank, 100);
}

TYPED_TEST(EntryRounding, ATinyRidgeFitsNoRounding) {
  using S = TypeParam;
  const auto celsius = random_matrix<S>(50, 1), b = random_matrix<S>(50, 1, 2);
  Options options = centring();
  options.ridge = 1e-30;
  const auto found = regress(side_by_side(celsius, converted(celsius, 1, 273.15)), b, options);
  const Wide<S> half = PreciseFit<S>(celsius, b, true, 50).x(1, 0) / 2.0L;
  for (const Index j : {1, 2}) EXPECT_LT(std::abs(Wide<S>(found.x(j, 0)) - half), 300 * eps<S>);
}

}  // namespace skinnyqr::testing
